import { randomUUID } from 'node:crypto'
import { runInNewContext } from 'node:vm'
import type * as H5 from 'h5wasm/node'

export interface Hdf5Library {
  /** Opens the file for `use` to read, and closes it afterwards. */
  withFile<Result>(path: string, use: (file: H5.File) => Result): Result
  /** How often HDF5 has tried to open a file of its own accord. Every such try fails. */
  refusedOpens(): number
}

interface Stream {
  fd: number
}

interface FileSystem {
  open(path: string, flags: number, ...rest: unknown[]): Stream
  close(stream: Stream): void
  getStream(fd: number): Stream | null
  ErrnoError: new (errno: number) => Error
}

const EMSCRIPTEN_EACCES = 2
const EMSCRIPTEN_O_CREAT = 0o100
/** An error leaves HDF5 holding the file open. Only a new instance, which costs memory for good, lets go. */
const MOST_LEFT_OPEN = 100

let current: Promise<Instance> | undefined

/** A trap, an abort or a missed deadline, after which the instance's memory cannot be trusted. */
export function isCrash(error: unknown): boolean {
  const { name, code } = Object(error) as NodeJS.ErrnoException
  return name === 'RuntimeError' || code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
}

/** HDF5 loops for ever on some damaged files, and only a script's timeout can stop synchronous code. */
export function withDeadline<Result>(seconds: number, work: () => Result): Result {
  return runInNewContext(
    'work()',
    { work },
    { timeout: Math.min(Math.ceil(1000 * seconds), 2 ** 31) },
  ) as Result
}

class Instance implements Hdf5Library {
  isSpent = false
  readonly #fileSystem: FileSystem
  #streams: Stream[] = []
  #permitted: string | undefined
  #refused = 0

  constructor(private readonly h5: typeof H5) {
    h5.Module.activate_throwing_error_handler()
    // A file can name other files for HDF5 to read, and this build sees the real disk. So it may open only ours.
    const fileSystem = (this.#fileSystem = h5.Module.FS as unknown as FileSystem)
    const open = fileSystem.open.bind(fileSystem)
    fileSystem.open = (path, flags, ...rest) => {
      if (path === this.#permitted) return this.#streams[this.#streams.push(open(path, flags, ...rest)) - 1]!
      // Only the error handler creates a file: a temporary one that it would never close. Throw in its stead.
      if (flags & EMSCRIPTEN_O_CREAT) throw new Error('The HDF5 library reported an error.')
      this.#refused++
      throw new fileSystem.ErrnoError(EMSCRIPTEN_EACCES)
    }
  }

  refusedOpens(): number {
    return this.#refused
  }

  withFile<Result>(path: string, use: (file: H5.File) => Result): Result {
    let file: H5.File | undefined
    try {
      file = this.#open(path)
      return use(file)
    } catch (error) {
      this.isSpent ||= isCrash(error)
      throw error
    } finally {
      if (!this.isSpent) file?.close()
      this.#releaseIfSpent()
    }
  }

  #open(path: string): H5.File {
    this.#permitted = path
    try {
      return new this.h5.File(path, 'r')
    } finally {
      this.#permitted = undefined
    }
  }

  #releaseIfSpent(): void {
    this.#streams = this.#streams.filter((stream) => this.#fileSystem.getStream(stream.fd) === stream)
    this.isSpent ||= this.#streams.length > MOST_LEFT_OPEN
    if (!this.isSpent) return
    current = undefined
    for (const stream of this.#streams.splice(0)) this.#fileSystem.close(stream)
  }
}

async function load(): Promise<Instance> {
  // Another address makes Node evaluate the module again. The plain one is left to programs that import us, and
  // a random one keeps two copies of this package apart.
  const address = `${import.meta.resolve('h5wasm/node')}?probemill=${randomUUID()}`
  const h5 = (await import(/* @vite-ignore */ address)) as typeof H5
  await h5.ready
  return new Instance(h5)
}

/** Calls `use` with h5wasm, which is loaded on first use and set to throw its errors. */
export async function withHdf5<Result>(use: (library: Hdf5Library) => Result): Promise<Result> {
  for (;;) {
    const instance = await (current ??= load())
    if (!instance.isSpent) return use(instance)
  }
}
