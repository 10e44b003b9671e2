const EXPECTED =
  'like redis://[[user]:password@]host[:port][/database], with rediss:// for TLS, or unix:///path'

/** A password that was pasted in unescaped spills over into the path, the query or the fragment. */
function parseWhole(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined
  const isWhole =
    url?.hostname &&
    /^\/?\d*$/.test(url.pathname) &&
    !url.hash.includes('@') &&
    ![...url.searchParams.keys()].some((name) => name.includes('@'))
  return isWhole ? url : undefined
}

/** A user name or password, escaped once whether or not it was given so. */
function escaped(part: string): string {
  try {
    return encodeURIComponent(decodeURIComponent(part))
  } catch {
    return encodeURIComponent(part)
  }
}

/**
 * The URL with its password escaped, since generated ones often hold `/`, `#` or `%`. The message of the error
 * completes "it must be", and repeats nothing of the URL.
 */
export function normalizeRedisUrl(text: string): string {
  if (/^unix:\/\/\/./.test(text)) return text
  const [, scheme, user, password, address] = /^(rediss?:\/\/)(?:([^:]*)(?::(.*))?@)?(.+)$/s.exec(text) ?? []
  if (!scheme) throw new Error(EXPECTED)
  const credentials = user === undefined ? '' : `${escaped(user)}:${escaped(password ?? '')}@`
  const url = parseWhole(text) ?? parseWhole(`${scheme}${credentials}${address}`)
  if (!url) throw new Error(EXPECTED)
  url.username = escaped(url.username)
  url.password = escaped(url.password)
  return url.href
}
