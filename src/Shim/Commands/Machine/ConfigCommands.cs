using System.Text.Json.Nodes;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Host;
using GoShim.Core.Text;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Machine;

/// <summary>These work while config.toml is broken, because they are how it gets mended.</summary>
internal static class ConfigCommands
{
    public static CommandSpec[] Specs =>
        [
            new("config list", "", "Show every setting, and where its value comes from", "config list", List)
            {
                Flags = [Flag.Json],
            },
            new("config get", "KEY", "Print one setting", "config get origin", Get)
            {
                Flags = [Flag.Json],
                Completes = Operand.Setting,
            },
            new(
                "config set",
                "KEY VALUE",
                "Save a setting; a list has commas between its items",
                "config set go-line latest-patch",
                Set
            )
            {
                Completes = Operand.Setting,
            },
            new("config unset", "KEY", "Return a setting to its default", "config unset mirror", Unset)
            {
                Completes = Operand.Setting,
            },
        ];

    private static int List(Invocation call) =>
        Show(call, Setting.All, rows =>
            call.Report(
                () => JsonWriting.Array(rows, ToJson),
                () =>
                    Table.Of(
                        rows.Select(row =>
                            new[]
                            {
                                row.Setting.Key,
                                Shown(row.Value) is { Length: > 0 } text ? text : "-",
                                row.Value.Place,
                            }
                        )
                    )
            )
        );

    private static int Get(Invocation call) =>
        Show(call, [Find(call)], rows =>
            rows.ForEach(row => call.Report(() => ToJson(row), () => Shown(row.Value) + "\n"))
        );

    private static int Show(
        Invocation call,
        IEnumerable<Setting> settings,
        Action<List<(Setting Setting, SettingValue Value)>> print
    )
    {
        var parts = call.Parts;
        var problems = parts.Settings.LoadDespiteMistakes();
        List<(Setting, SettingValue)> rows = [];
        var exitCode = call.ForEach(settings, setting => rows.Add(
                (
                    setting,
                    CompositionRoot.Build.ValueOf(setting, parts.Settings) switch
                    {
                        { Items: [] } unset when setting == Setting.Sources => unset with { Items = parts.Order.Names },
                        var value => value,
                    }
                )
            ));
        print(rows);
        problems.ForEach(call.Terminal.Error);
        return problems.Count > 0 ? ExitCode.Failed : exitCode;
    }

    private static int Set(Invocation call)
    {
        var setting = Find(call);
        // A folder that is typed from here has to be stored in full.
        var items = setting
            .Split(call.Operands[1])
            .Select(item =>
                setting.IsAddress && !item.Contains("://", StringComparison.Ordinal) && Directory.Exists(item)
                    ? Paths.Clean(item)
                    : item
            )
            .ToList();
        try
        {
            items = [.. setting.Validate(items, "the command line")];
        }
        catch (GoShimException invalid)
        {
            throw call.Misuse(invalid.Message, invalid.Hint);
        }
        call.Parts.Config.Set(setting, items);
        return WarnIfOverridden(call, setting);
    }

    private static int Unset(Invocation call) =>
        // A key that goshim does not know can be removed too, since it is warned about.
        call.Parts.Config.Unset(call.Operands[0]) && Setting.All.All(setting => setting.Key != call.Operands[0])
            ? ExitCode.Done
            : WarnIfOverridden(call, Find(call));

    private static int WarnIfOverridden(Invocation call, Setting setting)
    {
        if (call.Parts.Surroundings.Variable(setting.Variable) is not null)
            call.Terminal.Warn($"{setting.Variable} is set, and overrides the file", $"unset {setting.Variable}");
        return ExitCode.Done;
    }

    private static Setting Find(Invocation call) =>
        Setting.All.FirstOrDefault(setting => setting.Key == call.Operands[0])
        ?? throw call.Misuse(
            $"there is no setting {Wording.Quote(call.Operands[0])}",
            Wording.DidYouMean(call.Operands[0], Setting.All.Select(setting => setting.Key))
                ?? "`goshim config list` shows them"
        );

    private static string Shown(SettingValue value) => string.Join(',', value.Items.Select(Address.Redact));

    private static JsonObject ToJson((Setting Setting, SettingValue Value) row) =>
        new()
        {
            ["key"] = row.Setting.Key,
            ["value"] = Shown(row.Value),
            ["source"] = row.Value.Source switch
            {
                SettingSource.File => "file",
                SettingSource.Variable => "variable",
                _ => "default",
            },
            ["place"] = row.Value.Place,
            ["variable"] = row.Setting.Variable,
            ["meaning"] = row.Setting.Meaning,
        };
}
