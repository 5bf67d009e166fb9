# A person's manager, department and title, and when a change is a move: docs/outcomes.md.

== A change is one move, however often it is delivered, and a first value is none
onboard 1 Zoe Weber zoe@a.example department=IT manager=ben@a.example
settle
update 1 department=Sales title=Planner
position 1
> position of 1: manager "ben@a.example", department "Sales", title "Planner"
>   moved department: "IT" to "Sales"
update 1 manager=BEN@a.example department=sales
position 1
> position of 1: manager "BEN@a.example", department "sales", title "Planner"
>   moved department: "IT" to "Sales"
update 1 last=Berg manager=7
position 1
> position of 1: manager "7", department "sales", title "Planner"
>   moved department: "IT" to "Sales"
>   moved manager: "BEN@a.example" to "7"

== The newest value of each detail stands, in any order
onboard 1 Zoe Weber zoe@a.example department=IT title=Planner
settle
update 1 department=Sales title=Lead
settle
update 1 department=Legal manager=7 ago=2h
update 1 title=Planner ago=1h
position 1
> position of 1: manager "7", department "Sales", title "Lead"
>   moved department: "IT" to "Sales"; title: "Planner" to "Lead"

== Of two moves that are under way together, the newer may be the only one
onboard 1 Zoe Weber zoe@a.example department=IT
settle
update 1 department=Sales
update 1 department=Legal
position 1
> position of 1: department "Legal"
>   moved department: "IT" to "Legal"
> or
> position of 1: department "Legal"
>   moved department: "IT" to "Sales"
>   moved department: "Sales" to "Legal"

== A move that is given ahead happens on its day
onboard 1 Zoe Weber zoe@a.example department=IT
settle
update 1 department=Sales on=2027-03-10
update 1 title=Lead on=2027-03-05
> account zoe@a.example: Zoe Weber; of 1
> due for 1: update at 2027-03-05 00:00:00Z
until 2027-03-09 23:00
position 1
> position of 1: department "IT", title "Lead"
update 1 title=Head on=2027-03-10
wait 2h
position 1
> position of 1: department "Sales", title "Head"
>   moved department: "IT" to "Sales"; title: "Lead" to "Head"

== A newer update calls a scheduled move off
onboard 1 Zoe Weber zoe@a.example department=IT
settle
update 1 department=Sales on=2027-03-10
update 1 department=IT
wait 10d
position 1
> position of 1: department "IT"

== An operator's act does not lose a move that is due
onboard 1 Zoe Weber zoe@a.example department=IT
account adm-zoe Zoe Weber
update 1 department=Sales on=2027-03-02
pause
wait 2d
link 1 adm-zoe also
resume
position 1
> position of 1: department "Sales"
>   moved department: "IT" to "Sales"

== Nobody moves before they have an account, or by coming back
onboard 1 Zoe Weber zoe@a.example department=IT on=2027-03-03
update 1 department=Sales
wait 3d
offboard 1 department=Legal
settle
position 1
> position of 1: department "Sales"
onboard 1 Zoe Weber zoe@a.example department=Legal
position 1
> position of 1: department "Legal"

== A handover is no move
onboard 1 Zoe Weber zoe@a.example department=IT
settle
onboard 2 Zoe Weber zoe@a.example department=Sales
approve
position 1 2
> position of 1: department "IT"
> position of 2: department "Sales"

== A stranger's details move nobody, even once they are corrected
onboard 1 Zoe Weber zoe@a.example department=IT
settle
update 1 Max Roth max@a.example department=Sales title=Lead
position 1
> position of 1: department "IT"
reject
position 1
> position of 1: department "IT"
update 1 Zoe Weber zoe@a.example
position 1
> position of 1: department "IT"

== A move waits for the review of who the person is
onboard 1 Zoe Weber zoe@a.example department=IT
account ben@a.example Ben Kato ben@a.example
update 1 ben@a.example department=Sales
position 1
> position of 1: department "IT"
update 1 zoe@a.example
position 1
> position of 1: department "Sales"
>   moved department: "IT" to "Sales"
update 1 Max Roth max@a.example department=Legal
approve
position 1
> position of 1: department "Legal"
>   moved department: "IT" to "Sales"
>   moved department: "Sales" to "Legal"

== A dry run tells of a move
onboard 1 Zoe Weber zoe@a.example department=IT
settle
dry-run update 1 department=Sales
try update 1 department=Sales
try update 1 title=Lead
position 1
> 1: would_move zoe@a.example
> 1: moved zoe@a.example
> 1: unchanged zoe@a.example
> position of 1: department "IT"

== Forgetting erases a position, and a late read does not bring it back
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
late roster
  1,Zoe,Weber,zoe@a.example,Sales,2020-01-06,
dismiss 1
forget 1
deliver
position 1
> position of 1: none

== A reorganisation is no bulk review, and a blank clears nothing
roster
  10..49,Pat,Roe#,p#@a.example,IT,2020-01-06,
settle
roster
  10..49,Pat,Roe#,p#@a.example,Platform,2020-01-06,
> 40 × account p#@a.example: Pat Roe#; of #
roster
  10..49,Pat,Roe#,p#@a.example,,2020-01-06,
position 10 49
> position of 10: department "Platform"
>   moved department: "IT" to "Platform"
> position of 49: department "Platform"
>   moved department: "IT" to "Platform"

== A row in a bulk review moves nobody until that is decided
set Scope department == "IT"
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
settle
roster
  10..19,Pat,Roe#,p#@a.example,Platform,2020-01-06,
position 10
> position of 10: department "IT"
reject
roster
  10..19,Pat,Roe#,p#@a.example,Platform,2020-01-06,
position 10
> position of 10: department "Platform"
>   moved department: "IT" to "Platform"

== A stranger's row moves nobody, however often it is read
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  1,Max,Roth,max@a.example,Sales,2020-01-06,
settle
roster
  1,Max,Roth,max@a.example,Legal,2020-01-06,
settle
roster
  1,Zoe,Weber,zoe@a.example,,2020-01-06,
position 1
> position of 1: department "IT"

== Another company's file gives nobody a position
roster
  10..19,Pat,Roe#,p#@a.example,IT,2020-01-06,
  20,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  10..19,Max,Roth#,m#@b.example,Sales,2020-01-06,
  20,Zoe,Weber,zoe@a.example,Sales,2020-01-06,
position 10 20
> position of 10: department "IT"
> position of 20: department "IT"

== A position alone takes no step that was refused, and loses none that is due
set ProtectedLogins zoe@a.example
account zoe@a.example Zoe Weber zoe@a.example
hr
  1 Zoe Weber zoe@a.example
  2 Ben Kato ben@a.example
read
hr
  1 Zoe Berg zoe@a.example
  2 Ben Kato ben@a.example
read
pause
update 2 last=Lund
hr
  1 Zoe Berg zoe@a.example department=Sales
  2 Ben Lund ben@a.example manager=1
try read 1
> 1: moved zoe@a.example
read
resume
> account ben@a.example: Ben Lund; of 2
> account zoe@a.example: Zoe Weber; of 1
> dead letter of 1: protected
position 1 2
> position of 1: department "Sales"
>   moved department: "IT" to "Sales"
> position of 2: manager "1", department "IT"

== Of several employments, the one that counts gives the position
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-04
  1,Zoe,Weber,zoe@a.example,Sales,2027-03-05,
wait 5d
position 1
> position of 1: department "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-04
  1,Zoe,Weber,zoe@a.example,Sales,2027-03-05,
position 1
> position of 1: department "Sales"
>   moved department: "IT" to "Sales"

== A SCIM user moves, but not while they are deactivated
scim 1 active Zoe Weber zoe@a.example department=IT
settle
scim 1 active manager=7
scim 1 active department=Sales
settle
scim 1 inactive department=Legal
position 1
> position of 1: manager "7", department "Sales"
>   moved department: "IT" to "Sales"
scim 1 active department=Legal
position 1
> position of 1: manager "7", department "Legal"
>   moved department: "IT" to "Sales"
>   moved department: "Sales" to "Legal"
