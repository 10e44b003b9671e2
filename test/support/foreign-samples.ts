/** Lines whose spaces stand for tabs. */
export const tabbed = (...lines) => lines.map((line) => `${line.replaceAll(' ', '\t')}\n`).join('')

const SHAPEMAPPER_CLASSES =
  'A- T- G- C- -A -T -G -C -N AT AG AC TA TG TC GA GT GC CA CT CG ' +
  'multinuc_deletion multinuc_insertion multinuc_mismatch complex_deletion complex_insertion'

const shapeMapperRow = (counts, depths) =>
  `${SHAPEMAPPER_CLASSES.split(' ')
    .map((name) => counts[name] ?? 0)
    .join(' ')} ${depths}`

export const FOREIGN_REFERENCES = { r: 'ACGTACGTACGT' }

/** A small file in each format that `convert` reads, all on FOREIGN_REFERENCES. */
export const FOREIGN_SAMPLES = {
  bamreadcount: tabbed(
    'r 4 T 3 T:3:40:40:0:2:1:0.5:0:0:0:0:6:0.5',
    'r 5 A 3 G:1:40:40:0:1:0:0.5:0:0:0:0:6:0.5 T:1:40:10:0:0:1:0.5:0:0:0:0:8:0.5 -A:1:40:0:0:1:0:0.5:0:0:0:0:5:0.5',
    'r 6 C 3 C:3:40:40:0:2:1:0.5:0:0:0:0:6:0.5 +AA:1:40:0:0:0:1:0.5:0:0:0:0:8:0.5',
  ),
  'samtools-mpileup': tabbed('r 4 T 3 ..-1A^I, III', 'r 5 A 3 G*t II+', 'r 6 C 3 ..,+2aa III'),
  'rf-rctools': tabbed('r', 'A 0 90', 'C 12 100'),
  'rf-norm-xml':
    '<data tool="rf-norm" scoring="Zubradt" reactive="AC"><transcript id="r" length="3">\n<sequence>ACG</sequence>\n' +
    '<reactivity>0.812,0.040,NaN</reactivity></transcript></data>\n',
  'rf-norm':
    'ChrID,Strand,Position,Base,reactivity_stop,reactivity_mutation\nr,+,1,A,NaN,0.812\nr,+,2,C,NaN,0.040\n',
  'shapemapper-profile': tabbed(
    'Nucleotide Sequence Modified_mutations Modified_effective_depth Norm_profile Norm_stderr',
    '1 a 0 0 nan nan',
    '2 C 150 6000 1.21 0.10',
  ),
  shapemapper2: tabbed(
    `${SHAPEMAPPER_CLASSES} read_depth effective_depth mapped_depth`,
    shapeMapperRow(
      { 'A-': 1, '-G': 2, AG: 4, complex_deletion: 8, multinuc_insertion: 16, multinuc_mismatch: 32 },
      '900 800 950',
    ),
    shapeMapperRow({}, '70 60 950'),
  ),
  'icSHAPE-rt':
    '@ColNum 5\n@ChrID 1\n@Strand 2\n@ChrPos 3\n@RT_a.tab 4\n@BD_a.tab 5\n' +
    tabbed('r + 2 12 88', 'r + 3 0 100', 'r - 9 4 36'),
  bedgraph: tabbed('r 0 2 4', 'r 2 3 10', 'r 3 5 9'),
  pileup:
    'ChrID,pipe_truncation_Strand,pipe_truncation_ChrPos,rf_mutation_Base,rf_mutation_Count,pipe_truncation_count,depth\nr,+,2,C,3,12,88\n',
  shape: tabbed('1 -999 0 A', '2 0.5 0.1 C'),
  dreem: 'position,mismatches,mismatch_del,nuc\n1,0.25,0.3,A\n2,0.5,0.5,C\n',
  seismic: 'Position,Base,Covered,Informative,Matched,Mutated\n1,A,9.0,8.0,6.0,2.0\n2,C,,,,\n',
  'icSHAPE-out': tabbed(`r 12 3.5 NULL${' 0.25'.repeat(11)}`),
  rdat: tabbed(
    'RDAT_VERSION 0.34',
    'NAME r',
    'SEQUENCE ACGU',
    'OFFSET 0',
    'SEQPOS C2 G3',
    'REACTIVITY:1 0.5 0.25',
  ),
  wig: 'track type=wiggle_0\nvariableStep chrom=r span=2\n1 0.25\nfixedStep chrom=r start=5 step=2\n0.5\n1\n',
  'bedgraph-reactivity': tabbed('r 0 2 0', 'r 2 3 0.25'),
  list: `-999\n${'0.25\n'.repeat(11)}`,
}
