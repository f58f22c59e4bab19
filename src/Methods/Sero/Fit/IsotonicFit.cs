using NatHist.Core;
using NatHist.Core.Numerics;
using NatHist.Methods.Sero.Data;

namespace NatHist.Methods.Sero.Fit;

/// <summary>The likeliest prevalence that never falls with age, and a force of infection smoothed from its steps (Keiding 1991).</summary>
internal sealed class IsotonicFit : ModelFit
{
    private const double UsualShareOfRange = 0.2;

    private readonly Survey _survey;
    private readonly Assay _assay;

    public IsotonicFit(Survey survey, FitSettings settings)
    {
        _survey = survey;
        _assay = settings.Assay;
        Bandwidth = settings.Bandwidth ?? UsualShareOfRange * survey.Ages.Width;
        if (Bandwidth == 0)
        {
            throw new NoAnswerException("All the sera are of one age, so they show no curve. Use --model constant.");
        }

        // Cutting to [0, 1] can make neighbouring levels equal.
        Step[] steps =
        [
            .. PoolAdjacentViolators(survey.ByAge())
                .Select(block => new Step(block.Age, Interval.Unit.Clamp(_assay.Corrected(block.Apparent))))
                .DistinctBy(step => step.Level),
        ];
        Parameters = steps.Length;
        Curve = new StepCurve(steps, Bandwidth);
    }

    public double Bandwidth { get; }

    public override AgeCurve Curve { get; }

    public override int Parameters { get; }

    public override Chance[] Fitted() => Array.ConvertAll(_survey.Cells, cell => Curve.Prevalence(cell.Age).SeenBy(_assay));

    // Each block keeps the age of its first cell.
    private static List<SurveyCell> PoolAdjacentViolators(SurveyCell[] cells)
    {
        var blocks = new List<SurveyCell>();
        foreach (var cell in cells)
        {
            var block = cell;
            while (blocks is [.., var last] && last.Apparent >= block.Apparent)
            {
                block = last with { Positive = last.Positive + block.Positive, Tested = last.Tested + block.Tested };
                blocks.RemoveAt(blocks.Count - 1);
            }

            blocks.Add(block);
        }

        return blocks;
    }

    private readonly record struct Step(double Age, double Level);

    private sealed class StepCurve(Step[] steps, double bandwidth) : CurveFromYoungest(steps[0].Age)
    {
        public override double[] Kinks { get; } = Array.ConvertAll(steps, step => step.Age);

        public override Chance Prevalence(double age)
        {
            var found = Array.BinarySearch(Kinks, age);
            var step = found >= 0 ? found : ~found - 1;
            return step < 0 ? Chance.None : new Chance(steps[step].Level, 1 - steps[step].Level);
        }

        public override double Force(double age)
        {
            double force = 0, before = 0;
            foreach (var step in steps)
            {
                force += SmoothingKernel.Epanechnikov.At((age - step.Age) / bandwidth) * (step.Level - before) / (1 - before);
                before = step.Level;
            }

            return force / bandwidth;
        }
    }
}
