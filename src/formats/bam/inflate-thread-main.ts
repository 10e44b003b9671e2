// What an `InflateThread` runs.
import { workerData } from 'node:worker_threads'
import { InflateQueue } from './inflate-queue.js'

const queue = new InflateQueue(workerData as SharedArrayBuffer)
for (;;) if (!queue.inflateNext()) queue.waitUntilAdded()
