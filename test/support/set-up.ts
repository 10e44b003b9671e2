import { afterAll } from 'vitest'
import { cleanUpAll } from './clean-up.js'

// Unless this is set, samtools asks a public server for the reference of a CRAM file.
process.env.REF_PATH = '/dev/null'

afterAll(cleanUpAll)
