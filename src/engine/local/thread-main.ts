// Where a thread of a local job begins. It runs one task at a time, and leaves each output on disk.
import { parentPort } from 'node:worker_threads'
import { readBundle, writeBundle } from '../bundle.js'
import { loadJobType } from '../registry.js'
import { type JobAccess, runTask } from '../run-task.js'
import {
  type FromThread,
  type Questions,
  received,
  sendable,
  type ThreadOrder,
  type ToThread,
} from './thread-protocol.js'

const unanswered = new Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>()
let questionsAsked = 0

function send(message: FromThread): void {
  parentPort!.postMessage(message)
}

function ask<Name extends keyof Questions>(
  name: Name,
  ...args: Parameters<Questions[Name]>
): ReturnType<Questions[Name]> {
  const question = questionsAsked++
  send({ question, name, args })
  return new Promise((resolve, reject) => unanswered.set(question, { resolve, reject })) as ReturnType<
    Questions[Name]
  >
}

const job: JobAccess = {
  openFile: async (id) => ({ ...(await ask('file', id)), sha256: () => ask('sha256Of', id) }),
  madeFilePath: (id) => ask('madeFilePath', id),
  sha256Of: (file) => ask('sha256Of', file),
  outcomeOf: (task) => ask('outcomeOf', task),
  outputOf: async (task) => readBundle(await ask('outputOnDisk', task)),
  artifactPath: (task, name) => ask('artifactPath', task, name),
  header: () => ask('header'),
}

async function perform({ type, task, outputPath, ...setting }: ThreadOrder): Promise<void> {
  const { output, ...finished } = await runTask(await loadJobType(type), task, {
    ...setting,
    job,
    onProgress: (progress) => send({ progress }),
  })
  await writeBundle(outputPath, output)
  send({ finished })
}

parentPort!.on('message', (message: ToThread) => {
  if ('order' in message)
    return void perform(message.order).catch((error: unknown) => send({ error: sendable(error) }))
  const asker = unanswered.get(message.question)!
  unanswered.delete(message.question)
  if (message.error) asker.reject(received(message.error))
  else asker.resolve(message.answer)
})
