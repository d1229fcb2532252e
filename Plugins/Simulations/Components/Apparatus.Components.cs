using System.Numerics;

namespace CField.Simulations;

// The apparatus of a mixture holds the links, and leaves all else to that of each component.
internal sealed partial class Apparatus
{
    /// <summary>The apparatus of each component; empty for a single gas.</summary>
    public IReadOnlyList<Apparatus> Parts { get; init; } = [];

    /// <summary>Whether this is one of another's <see cref="Parts"/>.</summary>
    public bool IsComponent { get; init; }

    /// <summary>The field after the actions that open a period.</summary>
    public ModeField AfterActions(ModeField field, int period, Func<string, Random> random)
    {
        if (Parts.Count > 0)
        {
            Complex[] Of(Apparatus part, int a) =>
                part.AfterActions(field.Component(a), period, purpose => random($"{purpose} of {a}")).Amplitudes;
            return field with { Amplitudes = [.. Parts.SelectMany(Of)] };
        }

        var own = schedule.Periods[period];
        var actions = own.Actions.Count == 0 ? [] : Actions().Where(step => ReferenceEquals(step.Period, own));
        foreach (var (number, (_, action, gas)) in actions.Index())
        {
            field = action.Apply(field, gas, random($"action {number}"));
        }

        return field;
    }

    /// <summary>Each gas that has stages of its own, with its part of a field.</summary>
    public IEnumerable<(ExperimentOptions Options, Schedule Schedule, Apparatus Apparatus, ModeField Field)> EachGas(
        ModeField field
    ) =>
        Parts.Count == 0
            ? [(options, schedule, this, field)]
            : Parts.SelectMany((part, a) => part.EachGas(field.Component(a)));

    private Dynamics Linked(Dynamics whole, Period period)
    {
        var index = schedule.Periods.FindIndex(other => ReferenceEquals(other, period));
        Dynamics Of(Apparatus part) =>
            part.DynamicsOf(
                part.schedule.Periods[index],
                (part.source.ChemicalPotential ?? 0) + (part.source.PartnerField ?? 0)
            ) with
            {
                Name = part.source.Name,
            };
        return whole with
        {
            Components = [.. Parts.Select(Of)],
            Terms = [.. whole.Terms.OfType<LinkTerm>()],
            Trap = null,
            CouplingAt = null,
        };
    }

    private Func<double, Gas> Linked(Func<double, Gas> wholeAt)
    {
        var partsAt = Parts.Select(part => part.GasInTime()).ToList();
        var hasLinks = schedule.Settings.Any(setting => TermsOf(setting).Any(term => term is LinkTerm));
        (Gas[] From, Gas Made)? last = null;
        return time =>
        {
            Gas[] now = [wholeAt(time), .. partsAt.Select((gasAt, a) => gasAt(time * source.Pace(a)))];
            if (last is null || now.Zip(last.Value.From).Any(pair => !ReferenceEquals(pair.First, pair.Second)))
            {
                Gas[] parts =
                [
                    .. now[1..].Select(part => part with { PartnerField = part.PartnerField ?? (hasLinks ? 0 : null) }),
                ];
                last = (
                    now,
                    now[0] with
                    {
                        Components = parts,
                        Cloud = null,
                        Trap = null,
                        Left = parts[0].Origin().X,
                        Bottom = parts[0].Origin().Y,
                    }
                );
            }

            return last.Value.Made;
        };
    }

    private List<string> CheckParts()
    {
        List<string> names = [.. source.Components.Select(part => part.Name!)];
        foreach (var period in schedule.Periods)
        {
            InStage(period, () =>
            {
                var own = TermsOf(period.To);
                Mixture.RequireKnown(own);
                own.OfType<LossTerm>()
                    .Select(term => term.Component)
                    .OfType<string>()
                    .ToList()
                    .ForEach(name => source.IndexOf(name, "terms"));
                if (
                    own.Joining(names, units, time: 0)
                        .Any(link => link.Tunnelling != 0 && source.Pace(link.A) != source.Pace(link.B))
                )
                {
                    throw new InputException("components that tunnel must have the same mass", "terms");
                }

                IntegratorFor(period).Abilities.Require(Abilities.Components, IntegratorFor(period), "integrator");
            });
        }

        var isWarm = source.Temperature > 0 || schedule.Settings.Any(setting => setting.Temperature > 0);
        var isGuessed = isWarm && Parts.Any(part => part.schedule.Settings.Any(setting => setting.NamesReservoir));
        return
        [
            .. Parts.SelectMany(part => part.Check()).Distinct(),
            .. isGuessed
                ?
                [
                    "The I-region follows a stage's reservoir as if each component were alone, so μ is off "
                        + "by about g_ab·n_I.",
                ]
                : Array.Empty<string>(),
        ];
    }
}
