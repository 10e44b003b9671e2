import { readFileSync } from 'node:fs'
import { PACKAGE_ROOT } from './version.js'

// Node's own types leave WebAssembly out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object, imports: object) => { exports: object }
}

const compiled = new Map<string, object>()

/** The exports of a new instance of a module that the build made from `kernel/`. */
export function instantiate(name: 'kernel' | 'deflate-runs' | 'inflate' | 'cram', host: object = {}): object {
  if (!compiled.has(name))
    compiled.set(name, new WebAssembly.Module(readFileSync(new URL(`dist/${name}.wasm`, PACKAGE_ROOT))))
  const abort = (): never => {
    throw new Error(`The module ${name}.wasm could not allocate memory.`)
  }
  return new WebAssembly.Instance(compiled.get(name)!, { host, env: { abort } }).exports
}
