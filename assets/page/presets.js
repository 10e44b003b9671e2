import { byId } from './dom.js'

/** @type {Record<string, string>} */
const TITLES = {
  auto: 'From the reads',
  'shape-map': 'SHAPE-MaP',
  'dms-map': 'DMS-MaP',
  'rt-stop': 'RT stops',
  cmuts: 'As cmuts',
}

/** Fills the form with the presets and defaults that the server has taken from the request's schema. */
export function showPresets() {
  const select = byId('preset')
  const { byPreset } = JSON.parse(decodeURIComponent(select.dataset.defaults ?? ''))
  select.append(...Object.keys(byPreset).map((name) => new Option(TITLES[name] ?? name, name)))
  select.value = 'auto'
  const showDefaults = () => {
    const options = byPreset[select.value]
    const isAuto = select.value === 'auto'
    byId('primer').placeholder = isAuto
      ? 'From the reads'
      : String(options.counting.randomPrimerLength || 'None')
    byId('defaults').textContent = isAuto
      ? 'Those of the preset that the reads call for.'
      : JSON.stringify(options, null, 2)
  }
  select.onchange = showDefaults
  showDefaults()
}
