// The bundler gives this to Monaco in place of its own way to the next problem, whose box cuts a
// message off at the right edge. The page has its list of problems for that.

export const MarkerController = { get: (): null => null };
export const NextMarkerAction = { ID: "lamlens.goToNextProblem" };
