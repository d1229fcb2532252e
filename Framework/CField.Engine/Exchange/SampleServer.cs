using System.Text.Json.Nodes;
using CField.Engine.Execution;

namespace CField.Engine.Exchange;

/// <summary>Answers another program's requests for a step's samples, until its input closes.</summary>
internal sealed class SampleServer(FinishedRun run, Action<Message> send)
{
    public void Serve(Stream input)
    {
        send(new Message("ready") { ["step"] = run.Step });
        while (Message.Read(input) is { } request)
        {
            try
            {
                Answer(request);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                var isInput = error is InputException or NotApplicableException;
                var text = isInput ? error.Message : TaskRunner.Describe(error);
                send(new Message("error") { ["code"] = isInput ? 2 : 1, ["text"] = text });
            }
        }
    }

    private static LatticeSize? Size(Message request) =>
        request["grid"] is JsonArray and [{ } columns, { } rows] ? GridSize.Checked((int)columns, (int)rows) : null;

    private void Answer(Message request)
    {
        var task = Choose(request);
        var samples = run.SamplesOf(task);
        if (request.Kind == "describe")
        {
            send(Describe(task, samples, request));
            return;
        }

        var (first, count) = ((int?)request["first"] ?? 0, (int?)request["count"] ?? 1);
        if (request.Kind is not ("read" or "label") || first < 0 || count < 0 || count > samples.Count - first)
        {
            throw new InputException($"a request is 'describe', or 'read' or 'label' within {samples.Count} samples.");
        }

        foreach (var sample in samples.Read(first, count))
        {
            run.NoticeInexactReplays();
            var labels = SampleMessages.Labels("sample", sample);
            send(request.Kind == "read" ? WithValues(labels, sample, request) : labels);
        }
    }

    private Message WithValues(Message labels, Sample sample, Message request)
    {
        if (request["quantity"] is not null)
        {
            return labels.WithPart(request.Text("quantity"), sample, run.Transform);
        }

        if (sample.Gas.Components.Count == 0)
        {
            return labels.WithValues(sample, run.Transform, Size(request));
        }

        var fields = SampleMessages.Fields(sample, run.Transform, Size(request)).ToList();
        labels["components"] = new JsonArray([.. sample.Gas.Components.Select(part => (JsonNode?)part.Name)]);
        return labels.With(
            "psi",
            [.. fields.SelectMany(psi => psi.Values)],
            fields.Count,
            fields[0].Rows,
            fields[0].Columns
        );
    }

    private PlannedTask Choose(Message request)
    {
        var conditions = (request["where"]?.AsObject() ?? []).Select(condition =>
            (condition.Key, JsonReader.ReadValue(condition.Value?.ToJsonString() ?? "null", new("where")))
        );
        var tasks = run.Where(conditions);
        var points =
            string.Join("; ", tasks.Take(12).Select(task => task.PointText)) + (tasks.Count > 12 ? "; …" : ".");
        return tasks is [var only]
            ? only
            : throw new InputException($"'{run.Step}' ran at {tasks.Count} such sweep points. Choose one: {points}");
    }

    // The first sample comes along, since its shape is that of all.
    private Message Describe(PlannedTask task, ISampleSet samples, Message request)
    {
        var first = samples.Read(0, 1).FirstOrDefault() ?? throw new InputException($"{task.Title} has no samples.");
        var message = WithValues(SampleMessages.Labels("samples", first), first, request);
        message["vertical"] = SampleMessages.Vertical(first);
        message["step"] = run.Step;
        message["point"] = new JsonObject(
            task.Point.Select(axis => KeyValuePair.Create(axis.Label.Name, (JsonNode?)axis.Text))
        );
        message["count"] = samples.Count;
        message["shots"] = samples.Shots;
        message["gas"] = SampleMessages.ToJson(SampleMessages.Common(first.Gas));
        return message;
    }
}
