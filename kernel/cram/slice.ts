import { Encoding } from './encodings'

/** In the order of `DATA_SERIES` in src/formats/cram/compression-header.ts. */
export const enum Series {
  Flags,
  CramFlags,
  Reference,
  ReadLength,
  Position,
  ReadGroup,
  Name,
  MateFlags,
  MateReference,
  MatePosition,
  TemplateLength,
  RecordsToMate,
  TagList,
  FeatureCount,
  FeatureCode,
  FeaturePosition,
  DeletionLength,
  Bases,
  Qualities,
  Substitution,
  Insertion,
  SkipLength,
  PaddingLength,
  HardClipLength,
  SoftClip,
  MappingQuality,
  Base,
  Quality,
}

/** The reference of a slice whose records each name their own. */
export const MANY_REFERENCES = -2

/** What the headers of a slice and of its container say. The host writes the fields, as `SLICE_FIELDS` lists them. */
@unmanaged
export class Slice {
  records: i32 = 0
  reference: i32 = 0
  /** 1-based. */
  start: i32 = 0
  hasNames: i32 = 0
  hasPositionSteps: i32 = 0
  mostReadLength: u32 = 0
  /** An `Encoding` for each of `Series`. */
  encodings: usize = 0
  /** For each of A, C, G, T and any other letter of the reference, the letters of the four substitution codes. */
  substitutions: usize = 0
  /** The letters of the reference from `start` on, or 0 if the slice does not hold them. */
  embedded: usize = 0
  embeddedSize: u32 = 0
  /** `TagReader` describes these. */
  tagLists: usize = 0
  tagListCount: u32 = 0
  readGroups: usize = 0
  readGroupCount: u32 = 0

  @inline
  of(series: Series): Encoding {
    return load<Encoding>(this.encodings + 4 * series)
  }
}
