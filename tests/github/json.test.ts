import fc from "fast-check";
import { parseJson, stringifyJson } from "../../provider/github/json";

test("ids beyond 2^53 keep every digit, both ways", () => {
  expect(parseJson('[{"id": 3804004623172239366,"app_id":7,"paid":1,"repository_id":null}]')).toEqual([
    { id: "3804004623172239366", app_id: "7", paid: 1, repository_id: null },
  ]);
  expect(stringifyJson({ ids: [3804004623172239366n] })).toBe('{"ids":[3804004623172239366]}');
});

test("text that looks like an id stays as it is", () => {
  const piece = fc.constantFrom('"', "\\", "id", "_id", ":", "1", ",", "}", " ", '"id":1,');
  const text = fc.array(piece).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(fc.array(text), (texts) => {
      expect(parseJson(JSON.stringify({ id: 1, texts }))).toEqual({ id: "1", texts });
    }),
    { seed: 1, numRuns: 500 },
  );
});
