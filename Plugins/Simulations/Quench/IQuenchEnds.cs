namespace CField.Simulations;

/// <summary>The two equilibria of a quench, which share their modes.</summary>
internal interface IQuenchEnds
{
    Species Species { get; }

    /// <summary>The final gas, as far as the options tell.</summary>
    Gas RoughGas { get; }

    /// <summary>See <see cref="Preview.Correction"/>.</summary>
    string? Correction => null;

    SimulationCost Cost(Func<Dynamics, double> perSample);

    /// <summary>Tunes both ends, and leaves a field of the first in the state, at t = 0.</summary>
    void WarmUp(ChainState state, Action checkpoint);

    (Dynamics First, Dynamics Last) Equilibria(ChainState state);

    Gas FinalGas(ChainState state);
}
