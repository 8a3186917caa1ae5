// Reads the public API from the entry points, and words it as docs/api.md.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** One way to use a name: an overload, or the only declaration. */
export interface Form {
  readonly signature: string;
  readonly doc: string;
}

export interface Member {
  readonly name: string;
  readonly forms: readonly Form[];
}

export interface Export extends Member {
  readonly members: readonly Member[];
}

export interface Entry {
  readonly name: string;
  readonly exports: readonly Export[];
}

const printer = ts.createPrinter({ removeComments: true });
const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
const print = (node: ts.Node): string =>
  oneLine(printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
const listOf = (nodes: readonly ts.Node[]): string => nodes.map(print).join(', ');

function commentOf(node: ts.Node): string {
  const holder = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const comment = ts.getJSDocCommentsAndTags(holder).filter(ts.isJSDoc).at(-1);
  return oneLine(
    comment
      ?.getText()
      .slice(3, -2)
      .replace(/^\s*\* ?/gm, '') ?? '',
  );
}

function isPublic(node: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(node);
  return (
    !node.getSourceFile().fileName.includes('/node_modules/') &&
    (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) === 0 &&
    !(name !== undefined && ts.isPrivateIdentifier(name)) &&
    !commentOf(node).includes('@internal')
  );
}

/** Leaves out the implementation behind overloads, and the setter beside a getter. */
function declaredForms(nodes: readonly ts.Declaration[]): ts.Declaration[] {
  const isImplementation = (node: ts.Declaration): boolean => 'body' in node && !ts.isGetAccessor(node);
  const overloads = nodes.filter(
    (node) => !isImplementation(node) || (node as ts.MethodDeclaration).body === undefined,
  );
  return (overloads.length > 0 ? overloads : nodes).filter(isPublic);
}

class Reader {
  private readonly exported = new Set<ts.Node>();

  constructor(private readonly checker: ts.TypeChecker) {}

  entry(file: ts.SourceFile): Entry {
    const { checker } = this;
    const aliases = checker.getExportsOfModule(checker.getSymbolAtLocation(file) as ts.Symbol);
    const symbols = aliases.map((alias) => [alias.name, checker.getAliasedSymbol(alias)] as const);
    for (const [, symbol] of symbols) for (const node of symbol.declarations ?? []) this.exported.add(node);
    const exports = symbols.map(([name, symbol]) => ({
      name,
      forms: this.forms(name, symbol.declarations),
      members: this.members(symbol),
    }));
    const stem = basename(file.fileName, '.ts');
    return {
      name: stem === 'index' ? 'tautline' : `tautline/${stem}`,
      exports: exports.sort((a, b) => a.name.localeCompare(b.name, 'en')),
    };
  }

  /** What a class or interface declares, and what it inherits from a type that has no entry of its own. */
  private members(symbol: ts.Symbol): Member[] {
    if (!(symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return [];
    const { checker } = this;
    const [declaration] = symbol.declarations as ts.Declaration[];
    const isListedHere = (node: ts.Declaration): boolean => {
      const owner = ts.isParameter(node) ? node.parent.parent : node.parent;
      return owner === declaration || !this.exported.has(owner);
    };
    const ofClass = ts.isClassDeclaration(declaration);
    const statics = ofClass ? checker.getTypeOfSymbol(symbol).getProperties() : [];
    const properties = [...statics, ...checker.getDeclaredTypeOfSymbol(symbol).getProperties()].map((property) => {
      const nodes = property.declarations?.filter(isListedHere) ?? [];
      const name = nodes[0] && ts.getNameOfDeclaration(nodes[0])?.getText();
      const label = `${statics.includes(property) ? 'static ' : ''}${name}`;
      return { name: label, forms: this.forms(label, nodes) };
    });
    const constructors = ofClass ? declaration.members.filter(ts.isConstructorDeclaration) : [];
    const made = { name: 'constructor', forms: this.forms(`new ${symbol.name}`, constructors) };
    return [made, ...properties].filter(({ forms }) => forms.length > 0);
  }

  private forms(name: string, nodes: readonly ts.Declaration[] = []): Form[] {
    return declaredForms(nodes).map((node) => ({ signature: this.signature(name, node), doc: commentOf(node) }));
  }

  private signature(name: string, node: ts.Declaration): string {
    const generics = ts.getEffectiveTypeParameterDeclarations(node as ts.DeclarationWithTypeParameters);
    const head = `${name}${'questionToken' in node && node.questionToken ? '?' : ''}${generics.length > 0 ? `<${listOf(generics)}>` : ''}`;
    if (ts.isTypeAliasDeclaration(node)) return `type ${head} = ${print(node.type)}`;
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
      return [
        ts.isClassDeclaration(node) ? 'class' : 'interface',
        head,
        ...(node.heritageClauses ?? []).map(print),
      ].join(' ');
    }
    if (!ts.isFunctionLike(node) || ts.isAccessor(node)) return `${head}: ${this.typeOf(node)}`;
    const parameters = node.parameters.map((parameter) => {
      const label = ts.isIdentifier(parameter.name) ? parameter.name.text : 'options';
      const optional = this.checker.isOptionalParameter(parameter) ? '?' : '';
      return `${parameter.dotDotDotToken ? '...' : ''}${label}${optional}: ${this.typeOf(parameter)}`;
    });
    return `${head}(${parameters.join(', ')})${node.type ? `: ${print(node.type)}` : ''}`;
  }

  private typeOf(node: ts.Declaration & { readonly type?: ts.TypeNode }): string {
    return node.type ? print(node.type) : this.checker.typeToString(this.checker.getTypeAtLocation(node));
  }
}

/** Every entry point, the main one first. */
export function readApi(): Entry[] {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const files = readdirSync(join(ROOT, 'entries')).map((name) => join(ROOT, 'entries', name));
  const program = ts.createProgram(
    files.sort((a, b) => Number(b.endsWith('index.ts')) - Number(a.endsWith('index.ts'))),
    options,
  );
  const reader = new Reader(program.getTypeChecker());
  return files.map((file) => reader.entry(program.getSourceFile(file) as ts.SourceFile));
}

function describe({ name, forms, members }: Export): string[] {
  const lines = members.flatMap((member) =>
    member.forms.map(({ signature, doc }) => `- \`${signature}\` ${doc}`.trim()),
  );
  const paragraphs = forms.map(({ signature, doc }) => `\`${signature}\`\n\n${doc}`);
  return [`### ${name}`, ...paragraphs, ...(lines.length > 0 ? [lines.join('\n')] : [])];
}

export function apiPage(entries: readonly Entry[]): string {
  const contents = entries.map(({ name }) => `[\`${name}\`](#${name.replace('/', '')})`).join(', ');
  const sections = entries.flatMap(({ name, exports }) => [`## ${name}`, ...exports.flatMap(describe)]);
  const opening = [
    '# API reference',
    '`npm run docs` generates this page from the doc comments.',
    `Entry points: ${contents}.`,
  ];
  return `${[...opening, ...sections].join('\n\n')}\n`;
}
