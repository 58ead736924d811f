/** The entry of a worker thread. */
import { load } from './launch';

load().main.serveJobs();
