/**
 * The results of the release that were wrong, and so may differ. `facts` matches their names in the recording, and
 * `changelog` is how the entry of CHANGELOG.md that tells users begins.
 */
export const CORRECTIONS: { changelog: string; facts: RegExp }[] = [
  {
    changelog: '`dms-map` scales by `per-base`',
    facts:
      /^dms-map \| .*(options\.normalization\.method|\/(error|norm|reactivity|snr-\w+)|values of (reactivity|error))$/,
  },
  { changelog: 'XML says its signal in `scoring`', facts: /\.xml \| data@scoring$/ },
]
