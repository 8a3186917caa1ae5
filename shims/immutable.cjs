// Node scans a CommonJS file for its exports before an ES module may import it. That takes some 20 ms for
// Immutable.js, and no time for this file.
exports.Map = require('immutable').Map;
