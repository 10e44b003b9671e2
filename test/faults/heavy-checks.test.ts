import { expect, test } from 'vitest'
import { simulateExperiment, uploadExperiment } from '../support/experiment.js'
import { hugeStructures } from '../support/heavy-inputs.js'
import { scratchDir, scratchFile } from '../support/scratch.js'
import { startService } from '../support/service.js'

const UNBALANCED = '>last\nGGGAAACCC\n(((....))\n'

test('a fault that the check has no time to reach fails the job instead, and holds up no other caller', async () => {
  const paths = await simulateExperiment(scratchDir(), { reads: 100 })
  const service = await startService({ PROBEMILL_API_KEYS: 'lab:k,other:o' })
  const client = service.as('k')
  const request = await uploadExperiment(client, paths)
  const other = service.as('o')
  const othersRequest = {
    ...(await uploadExperiment(other, paths)),
    structures: [await other.upload(scratchFile('bad.db', UNBALANCED))],
  }
  const structures = [await client.upload(scratchFile('huge.db.gz', hugeStructures(UNBALANCED)))]
  const heavy = client.submit('profile', { ...request, structures })
  const quick = other.call('POST', '/v1/jobs/profile', { json: othersRequest })
  expect(await Promise.race([heavy, quick])).toMatchObject({
    status: 422,
    body: { code: 'STRUCTURE_INVALID' },
  })
  const job = await heavy
  expect(service.process.logged('The check is left to the job')).toMatchObject([{ jobId: job.id }])
  expect((await client.wait(job)).error.code).toBe('STRUCTURE_INVALID')
  // The job failed while it was planned, so nothing was counted.
  expect(service.process.logged('Task started')).toEqual([])
})
