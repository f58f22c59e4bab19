using NatHist.Core.Numerics;

namespace NatHist.Methods.Sero.Fit.Hazard;

/// <summary>A form of the force of infection, followed among the terms by maternal protection and seroreversion if it has them.</summary>
internal sealed class HazardModel : PrevalenceModel
{
    public const string MaternalTerm = "maternal";
    public const string SeroreversionTerm = "seroreversion";

    /// <param name="ages">Those in the data, in rising order.</param>
    public HazardModel(ModelKind kind, FitSettings settings, double[] ages)
    {
        var hazard = settings.Hazard;
        var reversion = kind.TakesSeroreversion() ? hazard.Seroreversion : null;
        Form = kind switch
        {
            ModelKind.Polynomial => new PolynomialForm(hazard.Degree),
            ModelKind.Farrington => new FarringtonForm(ages.FirstOrDefault(age => age > 0, 1)),
            _ => new PiecewiseForm(kind == ModelKind.Piecewise ? settings.Knots : [], ages, reversion is { Value: not 0 }),
        };
        Term Bounded(string name, Interval range) =>
            settings.TermOf(name, hazard.Unconstrained ? range with { Lower = double.NegativeInfinity } : range);

        List<Term> terms = [.. Form.Terms.Select(term => Bounded(term.Name, term.Bounds))];
        int? Append(string name, ExtraTerm? extra)
        {
            if (extra is null)
            {
                return null;
            }

            terms.Add(extra.Value is { } value ? new Term(name, new Interval(value, value)) : Bounded(name, Interval.Positive));
            return terms.Count - 1;
        }

        Maternal = Append(MaternalTerm, hazard.Maternal);
        Seroreversion = Append(SeroreversionTerm, reversion);
        Terms = [.. terms];
    }

    public HazardForm Form { get; }

    /// <summary>The position of the term, if the model has it.</summary>
    public int? Maternal { get; }

    /// <summary>The position of the term, if the model has it.</summary>
    public int? Seroreversion { get; }

    public override Term[] Terms { get; }

    /// <summary>Some values of the terms make the prevalence negative.</summary>
    public bool CanFallBelowZero => Terms.Any(term => term.Bounds.Lower < 0);

    public double Onset(double[] values) => Maternal is { } term ? values[term] : 0;

    public override Chance At(double age, int group, double[] values, Span<double> slopes)
    {
        var onset = Onset(values);
        if (age <= onset)
        {
            slopes.Clear();
            return Chance.None;
        }

        if (Seroreversion is { } reversion)
        {
            var state = ((PiecewiseForm)Form).WithSeroreversion(age, onset, values[reversion], values, slopes);
            slopes[reversion] = state.ReversionSlope;
            if (Maternal is { } protection)
            {
                slopes[protection] = state.OnsetSlope;
            }

            return state.Prevalence;
        }

        var chance = Chance.OfCumulativeHazard(Form.Cumulative(age, onset, values, slopes));
        if (Maternal is { } maternal)
        {
            slopes[maternal] = Form.OnsetSlope(age, onset, values);
        }

        foreach (ref var slope in slopes)
        {
            slope *= chance.Negative;
        }

        return chance;
    }

    public override double[] Kinks(double[] values) => [Onset(values), .. Form.Knots];

    public override AgeCurve CurveAt(double[] values) => new HazardCurve(this, values);

    private sealed class HazardCurve(HazardModel model, double[] values) : AgeCurve
    {
        private readonly double _onset = model.Onset(values);
        private readonly double[] _unusedSlopes = new double[values.Length];

        public override double[] Kinks => model.Kinks(values);

        public override Chance Prevalence(double age) => model.At(age, 0, values, _unusedSlopes);

        public override double Force(double age) => age < _onset ? 0 : model.Form.Force(age, _onset, values);

        public override double NeverInfected(double age) =>
            age <= _onset ? 1 : Math.Exp(-model.Form.Cumulative(age, _onset, values, _unusedSlopes));
    }
}
