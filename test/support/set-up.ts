import { afterAll } from 'vitest'
import { cleanUpAll } from './clean-up.js'

afterAll(cleanUpAll)
