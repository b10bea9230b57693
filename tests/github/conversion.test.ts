import { inspect } from "node:util";
import { CodeRefusedError, convertManifest, ReplyLostError } from "../../sdk/client";
import { type Answer, failureOf, htmlPage, mockHost, refusal } from "./mock-host";

const code = "c0de".repeat(10);
const created = { status: 201, body: '{"id":9007199254740993,"name":"My Bot","owner":null,"pem":"KEY"}' };
const unknown = refusal(404, "Not Found");

async function convert(script: Answer[], onReply?: (text: string) => void) {
  const { url, network, seen } = await mockHost(script);
  return { seen, conversion: await convertManifest({ ...network, host: url, code, onReply }) };
}

test("sends no credentials, hands over the raw reply, and needs only an id and a key", async () => {
  const onReply = jest.fn();
  const { seen, conversion } = await convert([created], onReply);
  expect(seen[0]!.headers).not.toHaveProperty("authorization");
  expect(onReply.mock.calls).toEqual([[created.body]]);
  expect(conversion).toMatchObject({
    id: "9007199254740993",
    slug: "my-bot",
    pem: "KEY",
    webhook_secret: null,
  });
});

test("a spare copy that cannot be kept does not cost the credentials", async () => {
  const warn = jest.spyOn(process, "emitWarning").mockImplementation();
  const { conversion } = await convert([created], () => {
    throw new Error("disk full");
  });
  expect(conversion.pem).toBe("KEY");
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("disk full"));
});

test.each<Answer>(["reset", htmlPage(502), htmlPage(200), refusal(429, "Slow down")])(
  "after %j, it tries again, and a 404 means a lost reply",
  async (fault) => {
    expect((await convert([fault, created])).conversion.pem).toBe("KEY");
    await expect(convert([fault, unknown])).rejects.toThrow(ReplyLostError);
  },
);

test("a code that no try can have used is refused, not lost", async () => {
  await expect(convert([unknown])).rejects.toThrow(CodeRefusedError);
});

test.each<Answer>([
  "reset",
  refusal(404, `No ${code}`),
  refusal(500, `No ${code}`),
  { status: 403, body: `<p>${code}` },
])("no error holds the code (%#)", async (answer) => {
  expect(inspect(await failureOf(convert([answer])))).not.toContain(code);
});
