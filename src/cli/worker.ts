/** The entry of a worker thread. */
import { workerData } from 'node:worker_threads';
import { loadInWorker } from './launch';

loadInWorker(workerData.hasRuntime ? 'winrt' : 'cli', workerData.cachesFit).serveJobs();
