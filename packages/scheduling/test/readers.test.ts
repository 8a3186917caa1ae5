import { readFileSync } from 'node:fs';
import { Random } from '@tautline/core';
import { InstanceError, readInstance, validProblem } from '@tautline/scheduling';
import { describe, expect, it } from 'vitest';
import { seeds } from './random-problem';

const FILES = ['shop.txt', 'flexible.fjs', 'project.rcp', 'project.sm', 'matrices.txt', 'lags.sch'];
const texts = FILES.map((name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8'));
const [shop, flexible, patterson, psplib] = texts;

/** Each task as "duration@resource*amount|other mode", then the precedences. */
function outline({ tasks, resources, precedences }) {
  const mode = ({ duration, uses }) =>
    duration + uses.map((use) => `@${resources[use.resource].name}*${use.amount}`).join('');
  return [
    tasks.map((task) => task.modes.map(mode).join('|')).join(' '),
    precedences.map(({ from, to }) => `${from}<${to}`).join(' '),
  ];
}

describe('readInstance', () => {
  it('tells each format from its content', () => {
    expect(texts.map((text) => outline(readInstance(text)))).toEqual([
      ['3@M0*1 2@M1*1 2@M2*1 2@M0*1 1@M2*1 5@M1*1 4@M1*1 3@M2*1 12@M0*1', '0<1 1<2 3<4 4<5 6<7 7<8'],
      ['3@M1*1|5@M2*1 2@M3*1 4@M1*1 2@M2*1|6@M3*1 11@M3*1', '0<1 2<3 3<4'],
      ['0 4@R1*2@R2*1 3@R1*2@R2*10 2@R1*1@R2*2 0', '0<1 0<2 1<4 2<3 3<4'],
      ['0 2@R1*2@N1*9|5@R1*2@N1*1 4@R1*2@N1*3 0', '0<1 0<2 1<3 2<3'],
      ['5@M2*1 1@M1*1 4@M3*1 2@M2*1 6@M3*1 1@M1*1', '0<1 1<2 3<4 4<5'],
      ['0 2@R1*2 2@R1*2 3@R1*1 0', '0<1 0<3 1<2 2<1 2<4 3<4'],
    ]);
    expect(readInstance(psplib).resources).toEqual([
      { kind: 'renewable', name: 'R1', capacity: 3 },
      { kind: 'consumable', name: 'N1', stock: 10 },
    ]);
  });

  it.each(
    Object.entries({
      'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
      'UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
      'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
      'big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
      'a Latin-1 title': (text) => Buffer.from(`Atelier de février\n${text}`, 'latin1'),
      CRLF: (text) => text.replaceAll('\n', '\r\n'),
      CR: (text) => text.replaceAll('\n', '\r'),
      tabs: (text) => text.replace(/ +/g, '\t'),
      'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
      'blank lines': (text) => `\n${text.replaceAll('\n', ' \n\n')}`,
      comments: (text) => `# 3 4\n${text.replaceAll('\n', ' # 1 2\n// 5 6\n')}`,
      titles: (text) => `Projects: week 12\n2030 plan\n+++++\n${text}+++++\nEOF\x1a`,
      'no last line ending': (text) => text.trimEnd(),
    }),
  )('reads a file with %s the same', (_, save) => {
    for (const text of texts) expect(readInstance(save(text))).toEqual(readInstance(text));
  });

  it('reads wrapped records, other machine numbers and a flexible header of two numbers', () => {
    expect(readInstance(patterson.replace('2 2 3', '2\n2 3'))).toEqual(readInstance(patterson));
    expect(readInstance(flexible.replace(' 1.5', ''))).toEqual(readInstance(flexible));
    expect(readInstance(flexible.replace('1.5', '1,5'))).toEqual(readInstance(flexible));
    expect(outline(readInstance('1 2\n2 7 1 8'))[0]).toBe('7@M2*1 8@M1*1');
  });

  it('does not guess where the content fits two formats', () => {
    const text = '1 2\n1 1 1 5';
    expect(() => readInstance(text)).toThrow(/reads as a job shop .* and as a flexible job shop/);
    expect(readInstance(text, { fileName: 'a.fjs' }).tasks).toHaveLength(1);
    expect(readInstance(text, { format: 'job-shop' }).tasks).toHaveLength(2);
  });

  it.each([
    ['', 'line 1: the file holds no data'],
    ['Dear all,\nhello', 'line 1: no line holds only numbers'],
    [shop.replace('3 3', '4 3'), 'line 4: the file ends before job 4 of 4'],
    [shop.replace('3 3', '1000000000000 3'), 'line 4: the file ends before job 4'],
    [shop.replace('3 3', '2 3'), 'line 4: there is more data after the 2 jobs'],
    [shop.replace('1 1 5', '1'), 'line 3: job 2 of 3 is cut short after 4 numbers'],
    [shop.replace('1 1 5', '1 1 5 7'), 'line 3: job 2 of 3 has 1 number too many'],
    [shop.replace('1 5', '1 -5'), 'line 3: job 2 of 3 has -5 as its duration'],
    [shop.replace('1 5', '1 5.5'), 'line 3: job 2 of 3 has "5.5" as its duration'],
    [shop.replace('0 2 2 1', 'O 2 2 1'), 'line 3: job 2 of 3 has "O" as its machine'],
    [shop.replace('1 5', '3 5'), 'line 3: there is no machine 3: they run from 0 to 2'],
    [flexible.replace('2 2 1 3', '2 2 0 3'), 'line 2: there is no machine 0: they run from 1 to 3'],
    [flexible.replace(' 11', ''), 'line 3: job 2 of 2 is cut short: the file ends before its duration'],
    [patterson.replace('10 1 4', '10 1 9'), 'line 5: activity 3 of 5 has 9 as its successor'],
    [patterson.replace('2 1 2 1 5', '2 1 2 1 3'), 'line 6: activity 4 has 3 as a successor, which closes a cycle'],
    [psplib.replace('   3        1          1           4\n', ''), 'line 18: job 3 of 4 is expected here'],
    [psplib.replace('0   D', '1   D'), 'line 8: "doubly constrained" has 1'],
    [psplib.split('RESOURCEAV')[0], 'line 29: the file ends without a section RESOURCE AVAILABILITIES'],
  ])('names the line and cause of fault %#', (text, message) => {
    expect(() => readInstance(text)).toThrow(message);
  });

  it('refuses a file cut short at any number', () => {
    for (const text of texts) {
      for (const { index } of text.matchAll(/(?<=\s)\d+/g)) {
        expect(() => readInstance(text.slice(0, index)), text.slice(0, index)).toThrow(InstanceError);
      }
    }
  });

  it('turns any mutation into a valid problem or an error with a line', () => {
    for (const seed of seeds(1500)) {
      const random = new Random(seed);
      const text = random.pick(texts);
      const at = random.below(text.length);
      const mutant =
        text.slice(0, at) +
        random.pick(['', '0', '9', '-', ' ', '\n', 'x', ':', ' 1e99']) +
        text.slice(at + random.below(4));
      try {
        validProblem(readInstance(mutant));
      } catch (error) {
        expect(error, mutant).toBeInstanceOf(InstanceError);
      }
    }
  });
});
