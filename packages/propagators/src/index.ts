export * from './linear/index';
