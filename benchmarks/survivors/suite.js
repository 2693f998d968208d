// The simulation of examples/survivors, as it is.

const [PLAIN, COMPILED, POOLED] = ['silva js', 'silva simd', 'silva simd, one worker'];

const playing = (options) => async () => (await import('./session.js')).session(options);

export const cases = [
  {
    name: 'update',
    items: 1,
    frames: { warmUp: 200, timed: 400 },
    contenders: {
      [PLAIN]: playing({ compiled: false }),
      [COMPILED]: playing({ compiled: true }),
      [POOLED]: playing({ compiled: true, workers: 1 }),
    },
    claims: [
      { ours: COMPILED, versus: PLAIN },
      { ours: POOLED, versus: PLAIN, target: 4 },
    ],
  },
];

export const readings = [{ name: 'compiled_share', take: async () => (await import('./session.js')).compiledShare() }];
