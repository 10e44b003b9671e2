import type { Logger } from 'pino'
import type { Settings } from '../core/settings.js'
import type { DataDirectory } from '../store/data-directory.js'
import { Broker } from './broker.js'
import { Claims } from './claims.js'
import { Endings } from './endings.js'
import { Fillings } from './fillings.js'
import { Flows } from './flows.js'
import { Listings } from './listings.js'
import { LiveStages } from './live-stages.js'
import { ProgressBoard } from './progress-board.js'
import { Statistics } from './statistics.js'
import { WaitingTasks } from './waiting-tasks.js'

/** What the API and the workers both work with. */
export interface Service {
  settings: Settings
  log: Logger
  data: DataDirectory
  broker: Broker
  flows: Flows
  waiting: WaitingTasks
  claims: Claims
  fillings: Fillings
  stages: LiveStages
  listings: Listings
  endings: Endings
  progress: ProgressBoard
  statistics: Statistics
}

/** Succeeds whether or not Redis is up. End it with `broker.close()`. */
export async function connectService(
  settings: Settings,
  data: DataDirectory,
  redisUrl: string,
  log: Logger,
): Promise<Service> {
  const broker = new Broker(redisUrl, data.id, log)
  const waiting = new WaitingTasks(broker)
  const flows = new Flows(broker, waiting)
  const service: Service = {
    settings,
    log,
    data,
    broker,
    flows,
    waiting,
    claims: new Claims(broker, settings.lockSeconds * 1000),
    fillings: new Fillings(broker, flows),
    stages: new LiveStages(broker),
    listings: new Listings(broker, data),
    endings: new Endings(broker, data.jobs, log),
    progress: new ProgressBoard(broker),
    statistics: new Statistics(broker),
  }
  await broker.awaitFirstConnection()
  return service
}
