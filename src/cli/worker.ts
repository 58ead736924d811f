/** The entry of a worker thread. */
import { workerData } from 'node:worker_threads';
import { load } from './launch';

load(workerData.hasRuntime ? 'winrt' : 'cli').main.serveJobs();
