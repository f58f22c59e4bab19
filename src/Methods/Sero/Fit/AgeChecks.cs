using NatHist.Core;
using NatHist.Methods.Sero.Data;
using NatHist.Methods.Sero.Fit.Hazard;
using NatHist.Methods.Sero.Fit.Link;

namespace NatHist.Methods.Sero.Fit;

/// <summary>Refuses ages at which a listed model has no value, or cannot give what was seen.</summary>
internal sealed class AgeChecks(SurveyInput input, ModelKind[] models, FitSettings settings, bool isNotified)
{
    private readonly AgeBand[] _bands = input.Ages.Bands;

    // Whether a model sees the whole of each band, or only its midpoint.
    private bool SeesWholeBands => isNotified || settings.Bands == BandRule.Average;

    public void Run()
    {
        if (_bands[^1].IsOpen)
        {
            throw input.Ages.Fault(_bands.Length - 1, "is an open band, which has no midpoint. Give its end with --max-age.");
        }

        if (isNotified && _bands[0].IsExact)
        {
            throw input.Ages.Fault(0, "is an exact age, but cases are counted in bands. Add --completed, --age-to or --breaks.");
        }

        RequireKnotsInside();
        foreach (var kind in models.Where(ModelKinds.IsLink))
        {
            RequireDefined(kind);
        }

        if (models.Any(ModelKinds.IsHazard) && settings.Assay.Specificity == 1)
        {
            RequireNoPositivesBeforeOnset();
        }
    }

    private double Oldest(AgeBand band) => SeesWholeBands ? band.To : band.Age;

    private void RequireKnotsInside()
    {
        // A rate can change within the first band, but a spline's outer knots are at the midpoints.
        var isSpline = models.Contains(ModelKind.Spline);
        var (first, last) = isSpline ? (_bands[0].Age, _bands[^1].Age) : (_bands[0].From, Oldest(_bands[^1]));
        foreach (var knot in settings.Knots.Where(knot => knot < first || (isSpline && knot == first) || knot >= last))
        {
            throw new InputException($"--knots: {knot} is outside the data. Put every knot between the ages {first} and {last}.");
        }
    }

    private void RequireDefined(ModelKind kind)
    {
        var candidates = Candidate.AllOf(kind, settings);
        var shift = settings.Link.AgeShift;
        var needsPositive = candidates.Any(candidate => candidate.NeedsPositiveAge);
        var needsRoot = needsPositive || candidates.Any(candidate => !candidate.Powers.All(double.IsInteger));
        var youngest = SeesWholeBands ? _bands[0].From : _bands[0].Age;
        if ((needsPositive && _bands[0].Age + shift <= 0) || (needsRoot && youngest + shift < 0))
        {
            var problem = shift == 0
                ? "Add --completed if ages are whole years completed, or move them with --age-shift"
                : $"With --age-shift {shift} it is not above 0: raise the shift";
            throw input.Ages.Fault(0, $"is an age at which the logarithms and powers of {kind.Name()} have no value. {problem}.");
        }
    }

    private void RequireNoPositivesBeforeOnset()
    {
        var onset = settings.Hazard.Maternal?.Value ?? settings.FixedValue(HazardModel.MaternalTerm) ?? 0;
        var protectedBands = _bands.Count(band => Oldest(band) <= onset);
        var positive = input.Counts.Positive;
        for (var row = 0; protectedBands > 0 && row < positive.Length; row++)
        {
            if (input.Ages.Codes[row] < protectedBands && positive[row] > 0)
            {
                var remedy = onset > 0
                    ? $"Lower --maternal {onset}, or leave out those ages"
                    : "Add --completed if ages are whole years completed, or use a link model with --age-shift";
                throw input.Ages.FaultAtRow(row, $"has positives, but in a hazard model nobody can be infected by that age. {remedy}.");
            }
        }
    }
}
