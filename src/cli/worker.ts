/** The entry of a worker thread. */
import { workerData } from 'node:worker_threads';
import { commandsOf, loadPart } from './launch';

// The main thread has tuned the engine for all.
commandsOf(loadPart(workerData.hasRuntime ? 'winrt' : 'cli')).serveJobs();
