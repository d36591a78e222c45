/** The value of a range input, which is also written beside its label. With `data-log` the input holds log₁₀ of it. */
function readSlider(input) {
  const isLog = 'log' in input.dataset
  // Rounded, so that the number shown is the number used.
  const value = isLog ? Number((10 ** input.valueAsNumber).toPrecision(2)) : input.valueAsNumber
  const text = isLog ? String(value) : value.toFixed(2).replace('-', '−')
  input.closest('label').querySelector('.value').textContent = text
  input.ariaValueText = text
  input.style.setProperty('--filled', `${(100 * (input.value - input.min)) / (input.max - input.min)}%`)
  return value
}

/** Every slider of a panel, by name. */
export const readSliders = (panel) =>
  Object.fromEntries([...panel.querySelectorAll('[type="range"]')].map((input) => [input.name, readSlider(input)]))
