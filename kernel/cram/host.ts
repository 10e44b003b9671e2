/** Writes `count` letters of a reference from its 0-based `start` on, with N past its end. Returns its length. */
export declare function loadLetters(reference: i32, start: i32, count: i32, address: usize): i32

/** Throws. */
export declare function refuse(fault: Fault): void

/** In the order of `FAULTS` in src/formats/cram/module.ts. */
export const enum Fault {
  LargeSlice,
  LongRead,
  ShortBlock,
  DamagedBlock,
  UnusableEncoding,
  ImpossibleValue,
  ImpossibleFeature,
  OutsideReference,
  MissingMate,
  LongName,
}
