// The store as `turnwise tools` sees it, whether or not a daemon runs. Only the daemon ever changes an edge, since it
// alone has the wear curve: a reset or a measurement is left for it as a request, and the list shows it as waiting.
import { InputError } from '../config/input-error.ts';
import { checkIntegrity, type Database, hasDatabase, openDatabase } from './database.ts';
import { type HistoryEntry, isWearUnknown, type Present, type ToolRequest } from './records.ts';
import { addHistory, addRequest, readHistory, readPresent, readRequests } from './tables.ts';

const MAX_WAITING_REQUESTS = 1000;
const HISTORY_LISTED = 10;

/** What only the daemon can work out is null while a request waits. */
export interface ListedEdge {
  toolNumber: number;
  wearMm: number;
  limitMm: number | null;
  lifeUsedPercent: number | null;
  cuttingMin: number | null;
  waiting: ToolRequest['kind'][];
}

export interface ToolList {
  edges: ListedEdge[];
  retired: HistoryEntry<'edgeChange'>[];
  measurements: HistoryEntry<'measurement'>[];
}

export const listTools = (folder: string): ToolList =>
  withDatabase(folder, (database) => database.transaction(() => toolList(database, folder), 'DEFERRED'));

/** The request is on the disk when this returns. */
export function requestForTool(folder: string, request: ToolRequest, timestampMs = Date.now()): ToolList {
  return withDatabase(folder, (database) =>
    database.transaction(() => {
      const present = readPresent(database, folder);
      const edges = listedEdges(database, present);
      const edge = edges.find(({ toolNumber }) => toolNumber === request.toolNumber);
      if (!edge && request.kind === 'reset' && !isWearUnknown(present.learned, request.toolNumber)) {
        const known = edges.map(({ toolNumber }) => toolNumber).join(', ') || 'none yet';
        throw new InputError(
          `Tool ${request.toolNumber} has no edge on record, so it already counts as new. Tools on record: ${known}.`,
        );
      }
      if (readRequests(database).length >= MAX_WAITING_REQUESTS) {
        throw new InputError(
          `${MAX_WAITING_REQUESTS} requests are waiting in ${folder}. Run the daemon with their job first.`,
        );
      }
      addRequest(database, request);
      if (request.kind === 'measure') {
        const { toolNumber, wearMm } = request;
        addHistory(database, {
          timestampMs,
          type: 'measurement',
          toolNumber,
          wearMm,
          estimatedWearMm: edge?.wearMm ?? null,
        });
      }
      return toolList(database, folder);
    }),
  );
}

function withDatabase<Result>(folder: string, work: (database: Database) => Result): Result {
  if (!hasDatabase(folder)) {
    throw new InputError(`There is no store in ${folder}. Give --state the folder that turnwise run was started with.`);
  }
  const database = openDatabase(folder);
  try {
    checkIntegrity(database);
    return work(database);
  } finally {
    database.close();
  }
}

const toolList = (database: Database, folder: string): ToolList => ({
  edges: listedEdges(database, readPresent(database, folder)),
  retired: readHistory(database, 'edgeChange', HISTORY_LISTED),
  measurements: readHistory(database, 'measurement', HISTORY_LISTED),
});

function listedEdges(database: Database, present: Present): ListedEdge[] {
  const edges = new Map<number, ListedEdge>();
  for (const { toolNumber, wearMm, limitMm, edge } of present.edges) {
    const lifeUsedPercent = 100 * edge.usedShare;
    edges.set(toolNumber, { toolNumber, wearMm, limitMm, lifeUsedPercent, cuttingMin: edge.cuttingMin, waiting: [] });
  }
  for (const { request } of readRequests(database)) {
    const { toolNumber, kind } = request;
    const { limitMm = null, cuttingMin = null, waiting = [] } = edges.get(toolNumber) ?? {};
    const effect =
      request.kind === 'reset'
        ? { wearMm: 0, lifeUsedPercent: 0, cuttingMin: 0 }
        : { wearMm: request.wearMm, lifeUsedPercent: null, cuttingMin };
    edges.set(toolNumber, { toolNumber, limitMm, ...effect, waiting: [...waiting, kind] });
  }
  return [...edges.values()].sort((a, b) => a.toolNumber - b.toolNumber);
}
