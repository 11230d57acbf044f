import { quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import * as calendar from "./calendar.js";
import { ExpressionFault } from "./fault.js";
import { unify } from "./logic.js";
import {
  constantChoice,
  constantText,
  expectKind,
  NUMBER,
  type Operation,
  strict,
  TEXT,
  type Term,
  WHOLE,
} from "./term.js";

/** The zone that a call names, or else its subject's. */
function zoneOf(subject: Term, given?: Term): string {
  if (given === undefined) {
    return subject.zone ?? calendar.DEFAULT_ZONE;
  }
  const zone = constantText(given);
  if (!calendar.isZone(zone)) {
    const hint = 'Use a name such as "Europe/Oslo", or "UTC" or "UTC+2".';
    throw new ExpressionFault(given.position, `unknown time zone ${quote(zone)}`, hint);
  }
  return zone;
}

function readableFormat(term: Term): string {
  const format = constantText(term);
  const fault = calendar.faultOfFormat(format);
  if (fault !== undefined) {
    const hint = 'Use luxon\'s tokens, as in "dd/MM/yyyy HH:mm".';
    throw new ExpressionFault(term.position, `the format cannot be read: ${fault}`, hint);
  }
  return format;
}

function partFunction(part: calendar.TimePart): Operation {
  return {
    arity: [1, 2],
    build(subject: Term, givenZone?: Term) {
      const zone = zoneOf(expectKind(subject, "time"), givenZone);
      return strict(WHOLE, [subject], (time: number) => calendar.partOfTime(time, part, zone));
    },
  };
}

export const TIME_FUNCTIONS: Record<string, Operation> = {
  ...Object.fromEntries(calendar.TIME_PARTS.map((part) => [part, partFunction(part)])),
  toTime: {
    arity: [1, 3],
    build(subject: Term, givenFormat?: Term, givenZone?: Term) {
      const zone = zoneOf(subject, givenZone);
      const hasFormat = givenFormat !== undefined && givenFormat.kind !== "null";
      if (subject.kind === "number" && !hasFormat) {
        return strict({ kind: "time", zone }, [subject], (time: number) => time);
      }
      const format = hasFormat ? readableFormat(givenFormat) : undefined;
      const read = (text: string): number => calendar.readTime(text, format, zone);
      return strict({ kind: "time", zone }, [expectKind(subject, "text")], read);
    },
  },
  formatTime: {
    arity: [2, 3],
    build(subject: Term, givenFormat: Term, givenZone?: Term) {
      const zone = zoneOf(expectKind(subject, "time"), givenZone);
      const format = constantText(givenFormat);
      return strict(TEXT, [subject], (time: number) => calendar.writeTime(time, format, zone));
    },
  },
  addTime: {
    arity: [3, 3],
    build(subject: Term, amount: Term, givenUnit: Term) {
      const zone = zoneOf(expectKind(subject, "time"));
      const unit = constantChoice(givenUnit, calendar.TIME_UNITS);
      const add = (time: number, by: number): number => calendar.addToTime(time, by, unit, zone);
      return strict({ kind: "time", zone }, [subject, expectKind(amount, "number")], add);
    },
  },
  startOf: {
    arity: [2, 2],
    build(subject: Term, givenUnit: Term) {
      const zone = zoneOf(expectKind(subject, "time"));
      const singulars = calendar.TIME_UNITS.map((unit) => unit.slice(0, -1));
      const unit = itemAt(
        calendar.TIME_UNITS,
        singulars.indexOf(constantChoice(givenUnit, singulars)),
      );
      const floor = (time: number): number => calendar.startOfUnit(time, unit, zone);
      return strict({ kind: "time", zone }, [subject], floor);
    },
  },
  timeBetween: {
    arity: [3, 3],
    build(first: Term, second: Term, givenUnit: Term) {
      const { terms } = unify([first, second]);
      const zone = zoneOf(expectKind(itemAt(terms, 0), "time"));
      const unit = constantChoice(givenUnit, calendar.TIME_UNITS);
      const measure = (start: number, end: number): number =>
        calendar.timeBetween(start, end, unit, zone);
      return strict(NUMBER, terms, measure);
    },
  },
};
