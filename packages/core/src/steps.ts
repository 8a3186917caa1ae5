/** Work that yields whenever its clock says so, and goes on from there when resumed. It does nothing until it is run. */
export type Steps<Result = void> = Generator<void, Result, void>;
