// A zip archive without compression, from a Map of paths to text or bytes.

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});
const crc32 = (bytes) => ~bytes.reduce((crc, b) => CRC_TABLE[(crc ^ b) & 255] ^ (crc >>> 8), -1);
const shorts = (...values) => values.flatMap((value) => [value & 255, (value >>> 8) & 255]);
const longs = (...values) => values.flatMap((value) => shorts(value, value >>> 16));
const bytesOf = (data) => (typeof data === "string" ? new TextEncoder().encode(data) : data);
const UTF8_NAMES = 0x800;

export function zip(files, folder) {
  const now = new Date();
  const time = (now.getHours() << 11) | (now.getMinutes() << 5);
  const date = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [path, content] of files) {
    const [name, data] = [folder + path, content].map(bytesOf);
    const facts = [
      ...shorts(20, UTF8_NAMES, 0, time, date),
      ...longs(crc32(data), data.length, data.length),
      ...shorts(name.length, 0),
    ];
    const header = Uint8Array.of(...longs(0x04034b50), ...facts, ...name);
    directory.push(
      ...longs(0x02014b50),
      ...shorts(20),
      ...facts,
      ...shorts(0, 0, 0),
      ...longs(0, offset),
      ...name,
    );
    parts.push(header, data);
    offset += header.length + data.length;
  }
  const end = [
    ...longs(0x06054b50),
    ...shorts(0, 0, files.size, files.size),
    ...longs(directory.length, offset),
    0,
    0,
  ];
  return new Blob([...parts, Uint8Array.from([...directory, ...end])]);
}
