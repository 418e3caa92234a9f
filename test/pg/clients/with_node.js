// The node-postgres side of test/pg/clients.pl: reads its work as JSON, and prints results as JSON.
'use strict';

const fs = require('fs');
const { Client } = require('pg');

// The server may switch a prepared statement to its generic plan on the sixth run.
const RUNS = 7;

async function first(client, query) {
  return (await client.query({ ...query, rowMode: 'array' })).rows[0][0];
}

// The distinct answers, or errors, of a query that is run plainly and then prepared.
async function answers(client, name, query, values) {
  const text = `SELECT (${query})::text`;
  const seen = new Set();
  for (let run = 0; run <= RUNS; run++) {
    try {
      seen.add((await first(client, { text, values, name: run > 0 ? name : undefined })) ?? 'NULL');
    } catch (error) {
      seen.add(`${error.code} ${error.hint}`);
    }
  }
  return [...seen].sort();
}

// Copies the sample of one type into the table `returned`, in each way that there is.
async function roundTrips(client, type) {
  const insert = (value) => `INSERT INTO returned (way, ${type}) VALUES ($1, ${value})`;
  const text = await first(client, { text: `SELECT ${type} FROM samples` });
  const stored = await first(client, { text: `SELECT ${type}::bytea FROM samples` });

  await client.query(insert('$2'), ['text', text]);
  await client.query(insert('$2::bytea'), ['bytea', stored]);
  // The driver sends a Buffer in binary, with no type.
  await client.query(insert('$2'), ['binary', stored]);
}

async function main() {
  const work = JSON.parse(fs.readFileSync(0, 'utf8'));
  const client = new Client();
  const results = [];

  await client.connect();
  for (const type of work.types) {
    await roundTrips(client, type);
  }
  for (const [query, values] of work.queries) {
    results.push(await answers(client, `query ${results.length}`, query, values));
  }
  await client.end();
  console.log(JSON.stringify(results));
}

main();
