// Types that let the type of a result depend on the arguments of the call.

/**
 * Always `T`. As the type of a parameter, it also makes `O` the type of the argument. With `O extends T` instead, the
 * compiler would no longer report a misspelt option.
 */
export type Inferred<O, T = unknown> = [O] extends [unknown] ? T : O

/** `A`, with its field `K` required if the options `O` are known to have `proof: true`. */
export type WithProof<A, O, K extends keyof A = 'proof' & keyof A> = A &
  ([O] extends [{ readonly proof: true }] ? { readonly [Field in K]-?: NonNullable<A[Field]> } : unknown)
