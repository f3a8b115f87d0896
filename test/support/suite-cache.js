const { scratch, spawnCli } = require('./cli');

const cache = scratch();

/** Within one `describe`, selections are kept in a folder that the suite tests share, not in the user's. */
function useSuiteCache() {
  let before;
  global.before(() => {
    before = process.env.XDG_CACHE_HOME;
    process.env.XDG_CACHE_HOME = cache;
  });
  after(() => {
    if (before === undefined) delete process.env.XDG_CACHE_HOME;
    else process.env.XDG_CACHE_HOME = before;
  });
}

/** Generates a suite at full speed, which leaves its selection in the cache. */
async function generateApart(args, folder = cache) {
  const out = scratch();
  const env = { PATH: process.env.PATH, XDG_CACHE_HOME: folder };
  const result = await spawnCli(['generate', '--out', out, ...args], { env });
  return { ...result, folder: out };
}

module.exports = { cache, useSuiteCache, generateApart };
