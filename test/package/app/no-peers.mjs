import { once } from 'node:events';
import { createServer } from 'node:net';
import { Cluster } from 'tautline/cluster';

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const { port } = server.address();
server.close();
await Cluster.connect(`redis://127.0.0.1:${port}`).catch(({ message }) => console.log(message));
