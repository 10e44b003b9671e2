// What a tired disk does to a file. Each changes it in place, as its hard links would see it too.
import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'

/** A digit becomes another digit and a letter another letter, so that JSON often stays well formed. */
function flipped(bytes, random) {
  const places = [...bytes.keys()].filter((at) => /[a-z\d]/.test(String.fromCharCode(bytes[at])))
  const at = places[Math.floor(random() * places.length)]
  const neighbours = { a: 'b', z: 'y' }[String.fromCharCode(bytes[at])]
  const isLetter = bytes[at] >= 97
  return Buffer.from(bytes).fill(neighbours ?? (isLetter ? bytes[at] + 1 : bytes[at] ^ 1), at, at + 1)
}

function zeroed(bytes, random) {
  const start = 4096 * Math.floor((random() * bytes.length) / 4096)
  const damaged = Buffer.from(bytes).fill(0, start, Math.min(bytes.length, start + 4096))
  return damaged.equals(bytes) ? damaged.fill(255, start, start + 1) : damaged
}

const CHANGES = {
  flipped,
  zeroed,
  emptied: () => '',
  cut: (bytes) => bytes.subarray(0, bytes.length >> 1),
  grown: (bytes) => Buffer.concat([bytes, Buffer.from('more')]),
}

export const DAMAGES = [...Object.keys(CHANGES), 'removed']

/** Leaves the file's time as it was, and returns a function that restores its content. */
export function damage(path, kind, random = () => 0.5) {
  const bytes = readFileSync(path)
  const { atime, mtime } = statSync(path)
  if (kind === 'removed') rmSync(path)
  else {
    writeFileSync(path, CHANGES[kind](bytes, random))
    utimesSync(path, atime, mtime)
  }
  return () => writeFileSync(path, bytes)
}
