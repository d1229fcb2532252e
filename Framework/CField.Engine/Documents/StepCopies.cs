namespace CField.Engine.Documents;

/// <summary>Steps that repeat another with something changed, so that the two cannot drift apart.</summary>
internal static class StepCopies
{
    private const string Like = "like";
    private const string Quiet = "quiet";
    private const string Vary = "vary";

    /// <summary>A plugin may have an option of the same name, so the key counts only in place of "use".</summary>
    public static bool IsCopy(Node step) => step["use"] is null && step[Like] is not null;

    public static bool IsQuiet(Node step) => IsCopy(step) && step[Quiet]?.Text == "true";

    /// <summary>The steps to run, with every "like" written out.</summary>
    public static OrderedDictionary<string, Node> WrittenOut(Workflow workflow)
    {
        Node? Resolve(string name, string[] open)
        {
            var step = workflow.Steps[name];
            if (!IsCopy(step))
            {
                return step;
            }

            var other = step[Like]!;
            if (!workflow.Steps.ContainsKey(other.Text) || open.Append(name).Contains(other.Text))
            {
                var cause = workflow.Steps.ContainsKey(other.Text)
                    ? "that makes a cycle."
                    : $"there is no such step.{Spelling.Suggest(other.Text, workflow.Steps.Keys)}";
                workflow.Problems.Add(other.Place, $"step '{name}' is like {other}, but {cause}");
                return null;
            }

            return Resolve(other.Text, [.. open, name]) is { } original
                ? Patched(original, step.Without([Like, Quiet]))
                : null;
        }

        var steps = new OrderedDictionary<string, Node>();
        var needed = Needed(workflow);
        foreach (var name in workflow.Steps.Keys.Where(needed.Contains))
        {
            if (Resolve(name, []) is { } step)
            {
                steps[name] = step;
            }
        }

        return steps;
    }

    /// <summary>A step with some of its keys changed.</summary>
    public static Node Patched(Node old, Node change) =>
        change.Members.Aggregate(Node.Object(change.Place, old.Members), (merged, member) =>
            merged.With(member.Key, member.Key == "where" ? member.Value : Node.Merge(merged[member.Key], member.Value))
        );

    /// <summary>
    /// Writes each "vary" as quiet copies: of the steps that it names, and of all between those and its own inputs.
    /// </summary>
    public static void AddVariations(Workflow workflow)
    {
        foreach (var (name, step) in workflow.Steps.ToList())
        {
            if (
                step[Vary] is not { Members: [_, ..] changes }
                || changes.Any(change => change.Value.Kind != NodeKind.Object)
            )
            {
                continue;
            }

            var isSpacing =
                changes.All(change => change.Value["spacingFactor"] is not null)
                && !workflow.Steps.ContainsKey("coarse");
            var prefix = isSpacing ? "coarse" : $"{name}-varied";
            var copies = new Dictionary<string, Node?>();
            string NameOf(string original) =>
                changes is [var only] && only.Key == original ? prefix : $"{prefix}-{original}";
            Node Renamed(Node input) =>
                CopyOf(input.Text) is null ? input : new(NodeKind.String, input.Place, NameOf(input.Text));

            Node? CopyOf(string original)
            {
                if (copies.TryAdd(original, null) && workflow.Steps.ContainsKey(original))
                {
                    var inputs = InputsOf(workflow, original);
                    var change = step[Vary]![original];
                    if (
                        inputs.ConvertAll(input => CopyOf(input.Text)).Exists(copy => copy is not null)
                        || change is not null
                    )
                    {
                        var copy = (change ?? Node.Object(step.Place, []))
                            .With(Like, new(NodeKind.String, step.Place, original))
                            .With(Quiet, new(NodeKind.Boolean, step.Place, "true"));
                        copies[original] =
                            inputs.Count > 0 ? copy.With("of", Node.List(step.Place, inputs.Select(Renamed))) : copy;
                    }
                }

                return copies[original];
            }

            var own = InputsOf(workflow, name);
            List<Node> more = [.. own.Where(input => CopyOf(input.Text) is not null).Select(Renamed)];
            foreach (var (unknown, change) in changes.Where(change => copies.GetValueOrDefault(change.Key) is null))
            {
                workflow.Problems.Add(
                    change.Place,
                    $"step '{name}' varies '{unknown}', which is not among the steps that its \"of\" comes from."
                        + Spelling.Suggest(unknown, copies.Keys)
                );
            }

            workflow.Steps[name] = step.Without([Vary]).With("of", Node.List(step.Place, [.. own, .. more]));
            foreach (
                var original in workflow.Steps.Keys.Where(key => copies.GetValueOrDefault(key) is not null).ToList()
            )
            {
                if (workflow.Steps.GetValueOrDefault(NameOf(original)) is { } taken && !IsQuiet(taken))
                {
                    workflow.Problems.Add(
                        taken.Place,
                        $"step '{name}' needs the name '{NameOf(original)}' for a copy."
                    );
                }

                _ = workflow.Steps.Remove(NameOf(original));
                workflow.Steps.Insert(workflow.Steps.IndexOf(name), NameOf(original), copies[original]!);
            }
        }
    }

    private static List<Node> InputsOf(Workflow workflow, string name)
    {
        var step = workflow.Steps.GetValueOrDefault(name);
        for (
            var hops = 0;
            step is not null && step["of"] is null && IsCopy(step) && hops < workflow.Steps.Count;
            hops++
        )
        {
            step = workflow.Steps.GetValueOrDefault(step[Like]!.Text);
        }

        return [.. step?["of"]?.OneOrMany.Where(input => input.Kind != NodeKind.Null) ?? []];
    }

    // All steps but the quiet ones that lead nowhere.
    private static HashSet<string> Needed(Workflow workflow)
    {
        HashSet<string> needed = [];
        void Visit(string name)
        {
            if (needed.Add(name))
            {
                InputsOf(workflow, name).ForEach(input => Visit(input.Text));
            }
        }

        workflow.Steps.Where(step => !IsQuiet(step.Value)).ToList().ForEach(step => Visit(step.Key));
        return needed;
    }
}
