// What the declarations infer from the arguments of a call. Nothing here is run.
import * as ot from 'debiased-sinkhorn'
import { barycenter, unwrap, type Bins, type Cloud, type Grid, type Measure, type Support } from 'debiased-sinkhorn'
import { divergenceMatrixOnThreads } from 'debiased-sinkhorn/batch'
import type { Proof } from 'debiased-sinkhorn/proof'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
/** `typeOf(x).is<T>(true)` compiles only if the type of x is exactly T. */
declare function typeOf<A>(value: A): { is<B>(same: Same<A, B>): void }
declare function some<A>(): A

declare const alpha: Measure<Grid>
declare const cloud: Cloud
const inputs = [alpha, alpha]
const epsilon = 1

// Options that are annotated with their exported type can be solved and unwrapped.
const options: ot.BarycenterOptions = { epsilon }
typeOf(unwrap(barycenter(inputs, options))).is<ot.Barycenter>(true)
typeOf(unwrap(ot.sharpBarycenter(inputs, some<ot.SharpOptions>()))).is<ot.SharpBarycenter>(true)
typeOf(unwrap(ot.freeSupportBarycenter(inputs, some<ot.FreeSupportOptions>()))).is<ot.FreeSupportBarycenter>(true)
typeOf(unwrap(ot.coordinates(alpha, inputs, some<ot.CoordinatesOptions>()))).is<ot.Coordinates>(true)
typeOf(unwrap(ot.weightGradient(inputs, some<ot.WeightGradientOptions>()))).is<ot.WeightGradient>(true)
typeOf(unwrap(ot.certify(alpha, inputs, some<ot.CertifyOptions>()))).is<ot.Certification>(true)
typeOf(unwrap(ot.transport(alpha, alpha, some<ot.TransportOptions>()))).is<ot.Transport>(true)
typeOf(unwrap(ot.selfTransport(alpha, some<ot.SelfTransportOptions>()))).is<ot.Transport>(true)
typeOf(unwrap(ot.sinkhornDivergence(alpha, alpha, some<ot.DivergenceOptions>()))).is<ot.Divergence>(true)
typeOf(unwrap(ot.divergenceMatrix(inputs, some<ot.DivergenceMatrixOptions>()))).is<ot.DivergenceMatrix>(true)
typeOf(unwrap(ot.barycentricMap(alpha, alpha, some<ot.BarycentricMapOptions>()))).is<ot.BarycentricMap>(true)
typeOf(unwrap(ot.positionGradients(alpha, alpha, some<ot.PositionGradientsOptions>()))).is<ot.PositionGradients>(true)
typeOf(unwrap(await ot.exactTransport(alpha, alpha, some<ot.ExactOptions>())())).is<ot.ExactTransport>(true)
typeOf(unwrap(await ot.exactBarycenter(inputs, some<ot.ExactBarycenterOptions>())())).is<ot.ExactBarycenter>(true)

// A barycenter keeps the type of its support.
const { measure } = unwrap(barycenter(inputs, { epsilon, cost: { power: 1 }, onProgress: ({ reached }) => reached }))
typeOf(measure.support).is<Grid>(true)
ot.barycentricMap(alpha, measure, { epsilon })
typeOf(unwrap(ot.sharpBarycenter(inputs, { epsilon })).measure.support).is<Grid>(true)
typeOf(unwrap(await ot.exactBarycenter(inputs)()).measure.support).is<Grid>(true)
typeOf(unwrap(barycenter(some<Measure[]>(), { epsilon })).measure.support).is<Support>(true)
export const generic = <S extends Support>(measures: Measure<S>[]): Measure<S> =>
  unwrap(barycenter(measures, { epsilon })).measure

// The option `support` overrides it, and a cost matrix may put the barycenter on bins.
const cost = { matrix: [[0, 1]] }
typeOf(unwrap(barycenter(inputs, { epsilon, cost, support: cloud })).measure.support).is<Cloud>(true)
typeOf(unwrap(ot.sharpBarycenter(inputs, { epsilon, support: cloud })).measure.support).is<Cloud>(true)
typeOf(unwrap(await ot.exactBarycenter(inputs, { support: cloud })()).measure.support).is<Cloud>(true)
typeOf(unwrap(barycenter(inputs, some<{ epsilon: 1; support?: Cloud }>())).measure.support).is<Grid | Cloud>(true)
typeOf(unwrap(barycenter(inputs, { epsilon, cost })).measure.support).is<Grid | Bins>(true)
typeOf(unwrap(barycenter(inputs, { epsilon, cost: some<ot.Cost>() })).measure.support).is<Grid | Bins>(true)
typeOf(unwrap(barycenter<'sync'>(inputs, { epsilon, support: cloud })).measure.support).is<Support>(true)
const extended = some<ot.ExactBarycenterOptions & { proof: true }>()
typeOf(unwrap(await ot.exactBarycenter(inputs, extended)()).measure.support).is<Support>(true)
// @ts-expect-error: bins have no positions to map
ot.barycentricMap(alpha, unwrap(barycenter(inputs, { epsilon, cost })).measure, { epsilon })

// `proof: true` makes the proof present.
typeOf(unwrap(barycenter(inputs, { epsilon, proof: true, onProgress: ({ reached }) => reached })).proof).is<Proof>(true)
typeOf(unwrap(ot.transport(alpha, alpha, { epsilon, proof: true })).proof).is<Proof>(true)
typeOf(unwrap(ot.selfTransport(alpha, { epsilon, proof: true })).proof).is<Proof>(true)
typeOf(unwrap(ot.sinkhornDivergence(alpha, alpha, { epsilon, proof: true })).proof).is<Proof>(true)
typeOf(unwrap(ot.barycentricMap(alpha, alpha, { epsilon, proof: true })).proof).is<Proof>(true)
typeOf(unwrap(ot.positionGradients(alpha, alpha, { epsilon, proof: true })).proof).is<Proof>(true)
typeOf(unwrap(await ot.exactTransport(alpha, alpha, { proof: true })()).proof).is<Proof>(true)
typeOf(unwrap(await ot.exactBarycenter(inputs, { proof: true })()).proof).is<Proof>(true)
typeOf(unwrap(ot.divergenceMatrix(inputs, { epsilon, proof: true })).proofs[0][0]).is<Proof>(true)
typeOf(unwrap(await divergenceMatrixOnThreads(inputs, { epsilon, proof: true })()).proofs[0][0]).is<Proof>(true)

// Nothing else does.
typeOf(unwrap(barycenter(inputs, { epsilon })).proof).is<Proof | undefined>(true)
typeOf(unwrap(barycenter(inputs, { epsilon, proof: some<boolean>() })).proof).is<Proof | undefined>(true)
typeOf(unwrap(barycenter(inputs, some<{ epsilon: 1; proof?: true }>())).proof).is<Proof | undefined>(true)
typeOf(unwrap(barycenter(inputs, some<{ epsilon: 1; proof: true } | { epsilon: 2 }>())).proof).is<Proof | undefined>(
  true,
)
// @ts-expect-error: the sharp barycenter has no proof
ot.sharpBarycenter(inputs, { epsilon, proof: true })
