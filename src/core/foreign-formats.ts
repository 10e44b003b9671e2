/** The formats that `convert` reads. Those before `pileup` are named as in ModTector. */
export const FOREIGN_FORMATS = [
  'bamreadcount',
  'samtools-mpileup',
  'rf-rctools',
  'rf-norm-xml',
  'rf-norm',
  'shapemapper-profile',
  'shapemapper2',
  'icSHAPE-rt',
  'bedgraph',
  'pileup',
  'shape',
  'dreem',
  'seismic',
  'icSHAPE-out',
  'rdat',
  'wig',
  'bedgraph-reactivity',
  'list',
] as const

export type ForeignFormat = (typeof FOREIGN_FORMATS)[number]
