import { Worker } from 'node:worker_threads'
import type { FinishedTask } from '../run-task.js'
import type { TaskProgress } from '../task.js'
import {
  type FromThread,
  type Questions,
  received,
  sendable,
  type ThreadOrder,
  type ToThread,
} from './thread-protocol.js'
import type { LocalWork } from './work.js'

const THREAD_MAIN = new URL('./thread-main.js', import.meta.url)

function answersFrom(work: LocalWork): Questions {
  return {
    async file(id) {
      const { sha256: _sha256, ...file } = await work.openFile(id)
      return file
    },
    madeFilePath: (id) => work.madeFilePath(id),
    sha256Of: (file) => work.sha256Of(file),
    outcomeOf: (task) => work.outcomeOf(task),
    outputOnDisk: (task) => work.outputOnDisk(task),
    artifactPath: (task, name) => work.artifactPath(task, name),
    header: () => work.header(),
  }
}

/** Threads that run the tasks of one local job. One is started whenever none is idle. */
export class TaskThreads {
  private readonly all = new Set<Worker>()
  private idle: Worker[] = []
  private readonly answers: Questions

  constructor(work: LocalWork) {
    this.answers = answersFrom(work)
  }

  async run(
    order: ThreadOrder,
    onProgress: (progress: TaskProgress) => void,
  ): Promise<Omit<FinishedTask, 'output'>> {
    // Flags such as --eval are the caller's, and would keep a thread from starting.
    const thread = this.idle.pop() ?? new Worker(THREAD_MAIN, { execArgv: [] })
    this.all.add(thread)
    const finished = await new Promise<Omit<FinishedTask, 'output'>>((resolve, reject) => {
      thread.removeAllListeners('message').removeAllListeners('error').removeAllListeners('exit')
      thread.on('error', reject)
      thread.on('exit', (code) => {
        // If it was idle, it must not be given another task.
        this.idle = this.idle.filter((other) => other !== thread)
        reject(new Error(`A thread ended with code ${code}.`))
      })
      thread.on('message', (message: FromThread) => {
        if ('finished' in message) resolve(message.finished)
        else if ('error' in message) reject(received(message.error))
        else if ('progress' in message) onProgress(message.progress)
        else void this.answer(thread, message)
      })
      thread.postMessage({ order } satisfies ToThread)
    })
    this.idle.push(thread)
    return finished
  }

  /** Ends every thread, busy or not, and so frees its memory. More can be started afterwards. */
  async close(): Promise<void> {
    const threads = [...this.all]
    this.all.clear()
    this.idle.length = 0
    await Promise.all(threads.map((thread) => thread.terminate()))
  }

  private async answer(
    thread: Worker,
    { question, name, args }: Extract<FromThread, { name: string }>,
  ): Promise<void> {
    const asked: (...args: string[]) => Promise<unknown> = this.answers[name]
    const reply: ToThread = await asked(...args).then(
      (answer) => ({ question, answer }),
      (error: unknown) => ({ question, error: sendable(error) }),
    )
    thread.postMessage(reply)
  }
}
