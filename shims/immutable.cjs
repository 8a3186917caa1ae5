// Loads Immutable.js when the first map is made, which a plain solve never does. Importing it would also have Node
// scan it for its exports. Together that is some 30 ms.
let loaded;
const load = () => (loaded ??= require('immutable').Map);

exports.Map = (entries) => load()(entries);
exports.Map.isMap = (value) => load().isMap(value);
