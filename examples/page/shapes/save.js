const SAVED_SIDE = 768

/** Hands the user a canvas as a PNG file, enlarged as the page shows it. */
export async function savePicture(canvas, name) {
  const copy = new OffscreenCanvas(SAVED_SIDE, SAVED_SIDE)
  copy.getContext('2d').drawImage(canvas, 0, 0, SAVED_SIDE, SAVED_SIDE)
  const href = URL.createObjectURL(await copy.convertToBlob())
  Object.assign(document.createElement('a'), { href, download: `${name}.png` }).click()
  // Some browsers read the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
