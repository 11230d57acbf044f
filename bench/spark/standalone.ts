import { InProcessCluster } from "../../test/spark/in-process-cluster.js";
export async function onStandalone(work) { await work({ spark: { cluster: new InProcessCluster({linesPerPartition: 20000}) }, killExecutor() {} }); }
