export { excerpt, printable } from '../expressions/printable';
export { Definitions } from './definitions';
export { DOCUMENT_VERSION, openDocument, parseDocument } from './envelope';
export { DocumentError } from './fields';
export { MODEL_FORMAT, type ModelDocument, type Reference } from './format';
export { portable } from './portable';
export { type DocumentOptions, DocumentReader, fromDocument } from './read';
export { DocumentWriter, toDocument } from './write';
