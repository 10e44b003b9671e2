import type { Citation } from '../../figures/index.js'

export const CITATIONS = {
  shapeMap: {
    authors: 'Siegfried NA, Busan S, Rice GM, Nelson JAE, Weeks KM',
    year: 2014,
    title: 'RNA motif discovery by SHAPE and mutational profiling (SHAPE-MaP)',
    source: 'Nature Methods 11:959–965',
    doi: '10.1038/nmeth.3029',
  },
  shapeMapper: {
    authors: 'Busan S, Weeks KM',
    year: 2018,
    title:
      'Accurate detection of chemical modifications in RNA by mutational profiling (MaP) with ShapeMapper 2',
    source: 'RNA 24:143–148',
    doi: '10.1261/rna.061945.117',
  },
  dmsMapSeq: {
    authors: 'Zubradt M, Gupta P, Persad S, Lambowitz AM, Weissman JS, Rouskin S',
    year: 2017,
    title: 'DMS-MaPseq for genome-wide or targeted RNA structure probing in vivo',
    source: 'Nature Methods 14:75–82',
    doi: '10.1038/nmeth.4057',
  },
  structureSeq: {
    authors: 'Ding Y, Tang Y, Kwok CK, Zhang Y, Bevilacqua PC, Assmann SM',
    year: 2014,
    title: 'In vivo genome-wide profiling of RNA secondary structure reveals novel regulatory features',
    source: 'Nature 505:696–700',
    doi: '10.1038/nature12756',
  },
  dmsSeq: {
    authors: 'Rouskin S, Zubradt M, Washietl S, Kellis M, Weissman JS',
    year: 2014,
    title: 'Genome-wide probing of RNA structure reveals active unfolding of mRNA structures in vivo',
    source: 'Nature 505:701–705',
    doi: '10.1038/nature12894',
  },
  shapeNormalization: {
    authors: 'Deigan KE, Li TW, Mathews DH, Weeks KM',
    year: 2009,
    title: 'Accurate SHAPE-directed RNA structure determination',
    source: 'PNAS 106:97–102',
    doi: '10.1073/pnas.0806929106',
  },
  linearMapping: {
    authors: 'Zarringhalam K, Meyer MM, Dotu I, Chuang JH, Clote P',
    year: 2012,
    title: 'Integrating chemical footprinting data into RNA secondary structure prediction',
    source: 'PLoS ONE 7:e45160',
    doi: '10.1371/journal.pone.0045160',
  },
  ringMap: {
    authors: 'Homan PJ, Favorov OV, Lavender CA, Kursun O, Ge X, Busan S, Dokholyan NV, Weeks KM',
    year: 2014,
    title: 'Single-molecule correlated chemical probing of RNA',
    source: 'PNAS 111:13858–13863',
    doi: '10.1073/pnas.1407306111',
  },
  pairMap: {
    authors: 'Mustoe AM, Lama NN, Irving PS, Olson SW, Weeks KM',
    year: 2019,
    title: 'RNA base-pairing complexity in living cells visualized by correlated chemical probing',
    source: 'PNAS 116:24574–24582',
    doi: '10.1073/pnas.1905491116',
  },
} satisfies Record<string, Citation>
