/** UTF-16 by its byte-order mark, or by the zero byte that its first ASCII character has; else UTF-8. */
export function encodingOf([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8'
}

/** The lines of a stream, each as soon as it is whole, without byte-order marks. A line over `limit` comes as `undefined`. */
export async function* linesOf(chunks: AsyncIterable<Uint8Array>, limit: number): AsyncGenerator<string | undefined> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let head = new Uint8Array(0)
  let line: string | undefined = ''
  const finished = () => line?.replace(/^\uFEFF/, '')
  for await (const chunk of chunks) {
    // The encoding shows in the first two bytes.
    if (!decoder) head = Buffer.concat([head, chunk])
    if (head.length < 2) continue
    const bytes = decoder ? chunk : head
    decoder ??= new TextDecoder(encodingOf(head))
    for (const [i, piece] of decoder
      .decode(bytes, { stream: true })
      .split(/[\r\n]/)
      .entries()) {
      if (i > 0) {
        if (line !== '') yield finished()
        line = ''
      }
      line = line !== undefined && line.length + piece.length <= limit ? line + piece : undefined
    }
  }
  if (!decoder) line = new TextDecoder().decode(head)
  if (line !== '') yield finished()
}
