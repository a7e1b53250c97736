// Those who watch a daemon. Each counts what it gets, to show that the daemon did the work.
import { get } from 'node:http';
import { connectAsync } from 'mqtt';

export async function subscribe(mqttUrl: string) {
  const client = await connectAsync(mqttUrl);
  const subscriber = { messages: 0, close: () => void client.end(true) };
  client.on('error', () => {}).on('message', () => subscriber.messages++);
  await client.subscribeAsync('turnwise/#', { qos: 1 });
  return subscriber;
}

/** The page's stream of frames, with no browser. */
export function openPage(httpUrl: string, onFrames: (count: number) => void): { destroy(): void } {
  return get(`${httpUrl}/page/frames`, (response) => {
    if (response.statusCode !== 200) throw new Error(`A page was refused with ${response.statusCode}`);
    response.on('data', (chunk) => onFrames(String(chunk).split('\n\n').length - 1));
  }).on('error', () => {});
}

export interface Addresses {
  mqttUrl?: string;
  httpUrl?: string;
}

/** One subscriber and one open page. */
export async function watch({ mqttUrl = '', httpUrl = '' }: Addresses): Promise<{ leave(): void }> {
  let frames = 0;
  const subscriber = await subscribe(mqttUrl);
  const page = openPage(httpUrl, (count) => (frames += count));
  return {
    leave() {
      subscriber.close();
      page.destroy();
      console.log(`The subscriber got ${subscriber.messages} messages, and the page ${frames} frames.`);
      if (subscriber.messages === 0 || frames === 0) throw new Error('Not all of the daemon was at work');
    },
  };
}
