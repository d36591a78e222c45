import { gaussiansPanel } from './gaussians/panel.js'
import { shapesPanel } from './shapes/panel.js'
import { connect } from './solving/client.js'
import { engineSwitch } from './ui/engine-switch.js'

const engines = engineSwitch(document.getElementById('engine'))

// A worker each, so that a long solve in one panel does not hold up the other.
const [forGaussians, forShapes] = [connect(engines), connect(engines)]
gaussiansPanel(document.getElementById('gaussians'), forGaussians, engines)
shapesPanel(document.getElementById('shapes'), forShapes, engines)
forGaussians.findGpu().then(engines.offerGpu)
