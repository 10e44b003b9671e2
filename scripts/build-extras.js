// What the build does after tsc.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { buildSync } from 'esbuild'

// See src/core/typebox.ts.
buildSync({
  entryPoints: ['src/core/typebox.ts'],
  outfile: 'dist/src/core/typebox.js',
  bundle: true,
  format: 'esm',
  banner: { js: `/*\n${readFileSync('node_modules/@sinclair/typebox/license', 'utf8')}*/` },
})

// Each module takes seconds to compile, so only when its source has changed.
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0
const compiler = ['node_modules/assemblyscript/bin/asc.js', '--config', 'kernel/asconfig.json']
const modules = {
  'dist/kernel.wasm': 'kernel/index.ts',
  'dist/deflate-runs.wasm': 'kernel/deflate-runs.ts',
  'dist/inflate.wasm': 'kernel/inflate.ts',
  'dist/cram.wasm': 'kernel/cram/index.ts',
}
for (const [module, entry] of Object.entries(modules)) {
  const folder = dirname(entry)
  if (readdirSync(folder).some((name) => changedAt(`${folder}/${name}`) >= changedAt(module)))
    execFileSync(process.execPath, [...compiler, entry, '--outFile', module], { stdio: 'inherit' })
}
