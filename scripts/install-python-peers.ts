// Installs ahead of time what the extended tests would each install on first use.

import { PYTHON_PEERS, type PythonPeer, pythonWith } from "../test/extended/python.js";

for (const name of Object.keys(PYTHON_PEERS) as PythonPeer[]) {
  await pythonWith(name);
}
