import { primerPairs } from '../../../analysis/primers/amplicons.js'
import {
  primerFileCheck,
  type PrimerSummary,
  primerSummary,
  repeatedSiteWarning,
} from '../../../analysis/primers/findings.js'
import { locatePrimers } from '../../../analysis/primers/locate.js'
import type { PrimerFile, PrimerSite } from '../../../core/primers.js'
import type { ReferenceList } from '../../../core/references.js'
import type { PrimerPair } from '../../../counting/options.js'
import type { JobFile, TaskContext, Workspace } from '../../../engine/task.js'
import { LIMITS } from '../../../formats/limits.js'
import { readPrimerFile } from '../../../formats/primers/read.js'
import { withFasta } from '../../inputs/fasta.js'

export interface PrimerArgs {
  primerFile: JobFile
  reference: JobFile
}

export interface LocatedPrimers {
  pairs: PrimerPair[]
  summary: PrimerSummary
}

export async function findSites(
  { primerFile, reference }: PrimerArgs,
  context: Workspace,
): Promise<{ file: PrimerFile; sites: PrimerSite[]; references: ReferenceList }> {
  const file = await readPrimerFile(await context.open(primerFile))
  return withFasta(context, reference, (references) => {
    const job = {
      fileName: primerFile.name,
      referenceName: reference.name,
      areTranscripts: reference.listsExons,
      references,
      mostSites: LIMITS.primerSites,
    }
    return Promise.resolve({ file, sites: locatePrimers(file, job), references })
  })
}

export async function locate(args: PrimerArgs, context: TaskContext<unknown>): Promise<LocatedPrimers> {
  const { file, sites, references } = await findSites(args, context)
  const summary = primerSummary(file, sites, references)
  context.addChecks([primerFileCheck(summary, references)])
  const warning = repeatedSiteWarning(sites)
  if (warning) context.warn(warning)
  return { pairs: primerPairs(sites, references), summary }
}
