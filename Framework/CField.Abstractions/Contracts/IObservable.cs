namespace CField;

/// <summary>Measures one sample at a time. Thermometers are observables too.</summary>
public interface IObservable
{
    /// <summary>
    /// The time for one sample, in evaluations of the nonlinear term. Only <c>cfield plan</c> and progress bars use it.
    /// </summary>
    double RelativeCost => 10;

    /// <summary>
    /// Records numbers for one sample. They must depend on that sample alone: blocks of samples go to different
    /// instances.
    /// </summary>
    void Measure(Sample sample, Measurements into);

    /// <summary>
    /// Turns the means into results, for instance by taking a ratio. It may be called on an instance that measured
    /// nothing.
    /// </summary>
    StepResult Summarize(Averages averages, StepInput source) => averages.ToResult();
}
