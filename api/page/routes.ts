import { readdir, readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import type { FastifyInstance } from 'fastify'
import type { TSchema } from '../../src/core/typebox.js'
import { PACKAGE_ROOT } from '../../src/core/version.js'
import { PAGE_POLICY } from './content-policy.js'
import { profileDefaults } from './profile-defaults.js'

const FOLDER = new URL('assets/page/', PACKAGE_ROOT)

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
}

export interface PageOptions {
  needsKey: boolean
  profileSchema: TSchema
}

/** The page at `/` and its files under `/page/`. They hold no data, so they need no key. */
export async function pageRoutes(
  app: FastifyInstance,
  { needsKey, profileSchema }: PageOptions,
): Promise<void> {
  const defaults = encodeURIComponent(JSON.stringify(profileDefaults(profileSchema)))
  for (const name of await readdir(FOLDER)) {
    const type = CONTENT_TYPES[extname(name)]
    if (!type) continue
    // The page is told, so that it need not provoke a refusal to find out.
    const text = await readFile(new URL(name, FOLDER), 'utf8')
    const content = text
      .replace('data-needs-key="false"', `data-needs-key="${needsKey}"`)
      .replace('data-defaults=""', `data-defaults="${defaults}"`)
    const headers = {
      'content-type': type,
      'content-security-policy': PAGE_POLICY,
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
    }
    app.get(name === 'index.html' ? '/' : `/page/${name}`, { schema: { hide: true } }, (_, reply) =>
      reply.headers(headers).send(content),
    )
  }
}
