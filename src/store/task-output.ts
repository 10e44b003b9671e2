// What a task leaves: files in a folder whose name no other run has, and one record that names the folder. Writing the
// record is what commits it, so a store needs no way to move or to publish a folder at once.
import { join } from 'node:path'
import type { TaskOutcome } from '../engine/outcomes.js'
import type { Digest, SizedContent, StoredContent } from './content-checks.js'
import { randomHex } from './ids.js'
import type { FileFacts } from './records.js'
import type { Storage } from './storage.js'

export const OUTPUT_FILE = 'output'
export const GRAPH_FILE = 'graph'

export function artifactFile(name: string): string {
  return `artifact-${name}`
}

/** It is stored under its id. A large one has no checksum. */
export interface MadeFileFacts {
  id: string
  size: number
  sha256?: string
}

/** Describes the files of a task's output. */
export interface OutputDraft {
  outcome: TaskOutcome
  output: Digest
  /** The tasks that it added. */
  graph: Digest | null
  artifacts: FileFacts[]
  /** The made files that its output or the tasks that it added hold, whichever task made them. */
  files?: MadeFileFacts[]
}

export function bytesIn({ output, graph, artifacts, files = [] }: OutputDraft): number {
  return [output, ...artifacts, ...files].reduce((sum, { size }) => sum + size, graph?.size ?? 0)
}

export interface OutputRecord extends OutputDraft {
  /** Beside the record. */
  folder: string
}

/** A committed output. */
export class TaskOutput {
  /** `holder` is as in `StoredContent`. */
  constructor(
    readonly record: OutputRecord,
    readonly folder: string,
    private readonly holder: string,
  ) {}

  get outcome(): TaskOutcome {
    return this.record.outcome
  }

  output(): StoredContent {
    return this.content(OUTPUT_FILE, { ...this.record.output, name: 'an intermediate result' })
  }

  graph(): StoredContent | null {
    const { graph } = this.record
    return graph && this.content(GRAPH_FILE, { ...graph, name: 'the list of tasks' })
  }

  artifacts(): (StoredContent & FileFacts)[] {
    return this.record.artifacts.map((facts) => this.content(artifactFile(facts.name), facts))
  }

  madeFiles(): (SizedContent & MadeFileFacts)[] {
    const { files = [] } = this.record
    return files.map((facts) => this.content(facts.id, { ...facts, name: 'an intermediate file' }))
  }

  contents(): SizedContent[] {
    const graph = this.graph()
    return [this.output(), ...(graph ? [graph] : []), ...this.artifacts(), ...this.madeFiles()]
  }

  /** Puts its files in a local folder, where they outlive it. False if one is gone. */
  async fetchTo(storage: Storage, localFolder: string): Promise<boolean> {
    for (const { key } of this.contents()) {
      if (!(await storage.fetch(key, join(localFolder, key.slice(this.folder.length))))) return false
    }
    return true
  }

  private content<Facts>(file: string, facts: Facts): Facts & { key: string; holder: string } {
    return { ...facts, key: `${this.folder}/${file}`, holder: this.holder }
  }
}

/** Stores `staged` beside the record `parent/name.json`. Of several runs, the first to write the record wins. */
export async function commitOutput(
  storage: Storage,
  { parent, name }: { parent: string; name: string },
  staged: string,
  draft: OutputDraft,
): Promise<void> {
  const folder = `${name}-${randomHex(8)}`
  const key = `${parent}/${name}.json`
  if (!(await storage.commit(staged, `${parent}/${folder}`))) return
  if (await storage.writeRecord(key, { ...draft, folder } satisfies OutputRecord)) return
  // Read back, because NFS can report a link that it did make as one that already existed.
  if ((await storage.readRecord<OutputRecord>(key))?.folder !== folder)
    await storage.remove(`${parent}/${folder}`)
}
