// The short names under which 1.0.0-alpha stores objects, where they differ from the class's.

const ACTIVATIONS = [
  ...["Cube", "ELU", "HardSigmoid", "Identity", "LReLU", "RationalTanh", "RectifiedTanh"],
  ...["SELU", "ReLU", "RReLU", "Sigmoid", "Softmax", "SoftPlus", "SoftSign", "TanH"],
];
const LOSSES = [
  ...["BinaryXENT", "CosineProximity", "Hinge", "KLD", "MAE", "L1", "MAPE", "MCXENT", "MSE"],
  ...["L2", "MSLE", "NegativeLogLikelihood", "Poisson", "SquaredHinge", "FMeasure"],
];
const DISTRIBUTIONS = ["Gaussian", "Bernoulli", "Exponential", "Composite"];

const CLASSES = new Map<string, string>([
  ...ACTIVATIONS.map((name) => [name, `Activation${name}`] as const),
  ...LOSSES.map((name) => [name, `Loss${name}`] as const),
  ...DISTRIBUTIONS.map((name) => [name, `${name}ReconstructionDistribution`] as const),
  ...Object.entries({
    HardTanh: "ActivationHardTanH",
    SWISH: "ActivationSwish",
    LossWrapper: "LossFunctionWrapper",
    cnnToFeedForward: "CnnToFeedForwardPreProcessor",
    cnnToRnn: "CnnToRnnPreProcessor",
    composableInput: "ComposableInputPreProcessor",
    feedForwardToCnn: "FeedForwardToCnnPreProcessor",
    feedForwardToRnn: "FeedForwardToRnnPreProcessor",
    rnnToFeedForward: "RnnToFeedForwardPreProcessor",
    rnnToCnn: "RnnToCnnPreProcessor",
    activation: "ActivationLayer",
    autoEncoder: "AutoEncoder",
    batchNormalization: "BatchNormalization",
    convolution: "ConvolutionLayer",
    convolution1d: "Convolution1DLayer",
    dense: "DenseLayer",
    dropout: "DropoutLayer",
    ElementWiseMult: "ElementWiseMultiplicationLayer",
    embedding: "EmbeddingLayer",
    GlobalPooling: "GlobalPoolingLayer",
    gravesBidirectionalLSTM: "GravesBidirectionalLSTM",
    gravesLSTM: "GravesLSTM",
    localResponseNormalization: "LocalResponseNormalization",
    loss: "LossLayer",
    output: "OutputLayer",
    rnnoutput: "RnnOutputLayer",
    subsampling: "SubsamplingLayer",
    subsampling1d: "Subsampling1DLayer",
    zeroPadding: "ZeroPaddingLayer",
    zeroPadding1d: "ZeroPadding1DLayer",
  }),
]);

export function currentClassName(name: string): string {
  return CLASSES.get(name) ?? name;
}
