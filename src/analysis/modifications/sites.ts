import { InputError, type Warn } from '../../core/errors.js'
import { groupBy } from '../../core/group-by.js'
import { unmodifiedBase } from '../../core/modification-names.js'
import { describeSite, type ModificationSite, type SiteList, type SiteWindow } from '../../core/sites.js'
import type { Transcript } from '../../core/transcripts.js'
import { formatCount, listSome, quote } from '../../core/wording.js'

/** By the name of the transcript, each list in rising order. */
export function sitesByTranscript(sites: readonly ModificationSite[]): Map<string, ModificationSite[]> {
  const groups = groupBy(sites, ({ transcript }) => transcript.name)
  for (const group of groups.values()) group.sort((a, b) => a.index - b.index)
  return groups
}

/** `sites` are those of one transcript, in rising order. */
export function windowsOf(
  sites: readonly ModificationSite[],
  flanking: number,
  merge: boolean,
): SiteWindow[] {
  const windows: SiteWindow[] = []
  for (const { index, transcript } of sites) {
    const from = Math.max(0, index - flanking)
    const to = Math.min(transcript.length, index + flanking + 1)
    const last = windows.at(-1)
    if (merge && last && from <= last.to) last.to = to
    else if (last?.site !== index) windows.push({ from, to, site: merge ? null : index })
  }
  return windows
}

/** Keeps the sites of `mods`, which may hold `all`, and those that name no modification. */
export function sitesOfModifications(
  list: SiteList,
  mods: readonly string[],
  sequenceOf: (transcript: Transcript) => string,
  warn: Warn,
): ModificationSite[] {
  const baseAt = ({ transcript, index }: ModificationSite): string => sequenceOf(transcript)[index]!
  // Databases list 2'-O-methylation as Nm, whatever the base.
  const all = list.sites.map((site) =>
    site.mod === 'Nm' && !mods.includes('Nm') ? { ...site, mod: `${baseAt(site)}m` } : site,
  )
  const isKept = ({ mod }: ModificationSite): boolean =>
    mod === null || mods.includes('all') || mods.includes(mod)
  const sites = all.filter(isKept)
  if (sites.length < all.length) {
    const others = new Set(all.filter((site) => !isKept(site)).map(({ mod }) => quote(mod!)))
    const message =
      `${formatCount(all.length - sites.length)} of the sites in ${quote(list.name)} are ${listSome([...others])}, ` +
      `not ${mods.join(' or ')}. To keep them, list those names or "all" in siteMods.`
    if (sites.length === 0) throw new InputError('SITE_INVALID', { message, details: { file: list.name } })
    warn({ code: 'SITES_OF_OTHER_MODIFICATIONS', message })
  }
  for (const site of sites) {
    const expected = unmodifiedBase(site.mod ?? '')
    if (expected === undefined || expected === baseAt(site)) continue
    const message = `${quote(list.name)} has ${site.mod} at ${describeSite(site)}, which is ${baseAt(site)}. Check that its positions count from 1.`
    warn({ code: 'SITE_ON_OTHER_BASE', message })
  }
  return sites
}
