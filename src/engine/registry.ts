import { existsSync, readdirSync } from 'node:fs'
import { extname } from 'node:path'
import { InputError } from '../core/errors.js'
import { quote, suggest } from '../core/wording.js'
import type { JobDefinition } from './definition.js'

const typesFolder = new URL('../jobs/', import.meta.url)

function definitionUrl(type: string): URL {
  return new URL(`${type}/definition${extname(import.meta.url)}`, typesFolder)
}

/** A folder of src/jobs is a job type if it has a definition module, whose default export describes it. */
export function jobTypes(): string[] {
  return readdirSync(typesFolder)
    .filter((type) => existsSync(definitionUrl(type)))
    .sort()
}

export async function loadJobType(type: string): Promise<JobDefinition> {
  const known = jobTypes()
  if (!known.includes(type)) {
    throw new InputError('UNKNOWN_JOB_TYPE', {
      message: `There is no job type ${quote(type)}.${suggest(type, known)} The types are ${known.join(', ')}.`,
      details: { type },
    })
  }
  const module = (await import(/* @vite-ignore */ definitionUrl(type).href)) as { default: JobDefinition }
  return module.default
}

export function loadAllJobTypes(): Promise<JobDefinition[]> {
  return Promise.all(jobTypes().map(loadJobType))
}
