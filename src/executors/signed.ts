import type { Field, SignedProduct, Workspace } from './workspace.js'

/** The two passes between a signed vector and non-negative fields. */
export interface Signs<F extends Field> {
  /** out = max(sign · log x, 0), and 0 where x is. */
  part(out: F, x: F, sign: number): void
  /** log out = x − y */
  difference(out: F, x: F, y: F): void
}

/** A signed product as the difference of two ordinary ones, which keep their range however they do. */
export function applyByParts<F extends Field>(
  workspace: Workspace,
  signs: Signs<F>,
  { out, kernel, x, inner, outer, transposed }: SignedProduct<F>,
): void {
  const source = workspace.allocate(x.size) as F
  const [plus, minus] = [1, -1].map((sign) => {
    const side = workspace.allocate(out.size) as F
    signs.part(source, x, sign)
    workspace.multiply(source, [[source, 1], inner])
    workspace.apply([{ out: side, kernel, x: source, transposed }])
    workspace.multiply(side, [[side, 1], outer])
    return side
  })
  signs.difference(out, plus, minus)
  workspace.free(source, plus, minus)
}
