using NatHist.Core.Randomness;

namespace NatHist.Methods.Abc.Simulators;

internal enum BuiltIn
{
    Normal,
    BivariateNormal,
    TwoMoons,
    NormalOrder,
    NormalLog,
    Weibull,
    Renewal,
    HiddenMarkov,
}

/// <summary>A model that comes with the program. It simulates a sample, row after row, and summarises it.</summary>
internal interface IBuiltInModel
{
    ModelParameter[] Parameters { get; }

    string[] SummaryNames { get; }

    /// <summary>Columns in a sample.</summary>
    int Width => 1;

    /// <summary>The smallest sample that has summaries.</summary>
    int FewestRows => 1;

    /// <summary>Roughly the nanoseconds that one value takes.</summary>
    double CostOfValue => 60;

    /// <summary>Its summaries mean the same at any sample size, so a small simulated sample can stand for a large one.</summary>
    bool IsSizeFree => true;

    /// <summary>The first rows of a sample, on which alone its summaries depend.</summary>
    int RowsSummarised(int size) => size;

    /// <summary>Null if the model can make this value; otherwise what it does make, in words.</summary>
    string? Objection(double value) => null;

    /// <summary>Fills the sample. The parameters are in range.</summary>
    void Draw(ReadOnlySpan<double> parameters, RandomStream random, Span<double> sample);

    /// <summary>A summary that the sample leaves undefined is NaN. The rows may be left in another order.</summary>
    void Summarise(Span<double> sample, Span<double> summaries);
}
