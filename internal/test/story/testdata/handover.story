# One person under two ids.

== A SCIM user with HR's name and address takes the account over, with the admin account
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
account adm-zoe Zoe Weber adm@a.example
link 1 adm-zoe also
scim s1 active Zoe Weber zoe@a.example
> account adm-zoe: Zoe Weber, adm@a.example; of 1, further
> account zoe@a.example: Zoe Weber; of 1
> review of s1, handover: take zoe@a.example over from person 1
>   Person 1 has their name and their address, so they may be one person.
approve
> account adm-zoe: Zoe Weber, adm@a.example; of s1, further
> account zoe@a.example: Zoe Weber; of s1
scim s1 inactive
wait 4d
> no account

== The employeeNumber finds the account, whatever the address
roster
  00417,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Weber z.weber@b.example number=417
> account zoe@a.example: Zoe Weber; of 00417
> review of s1, handover: take zoe@a.example over from person 00417 and change its email from "zoe@a.example" to "z.weber@b.example"
>   Person 00417 has their name and their employee number, so they may be one person. The login stays zoe@a.example, so check their single sign-on.
approve
> account zoe@a.example: Zoe Weber, z.weber@b.example; of s1

== A number alone is no sign
roster
  417,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Kato zoe.kato@b.example number=417
> account zoe.kato@b.example: Zoe Kato; of s1
> account zoe@a.example: Zoe Weber; of 417

== A namesake with the same number gets an account when the handover is rejected
roster
  417,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Weber z.weber@b.example number=417
reject
> account z.weber@b.example: Zoe Weber; of s1
> account zoe@a.example: Zoe Weber; of 417

== With the same address, a rejection gives no second account and no dead letter
roster
  417,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Weber zoe@a.example
reject
wait 2d
> account zoe@a.example: Zoe Weber; of 417
scim s1 active Zoe Weber zoe2@a.example
> account zoe2@a.example: Zoe Weber; of s1
> account zoe@a.example: Zoe Weber; of 417

== Okta renames by a deactivation and a creation, and the grace runs out meanwhile
scim s1 active Zoe Weber zoe.weber@a.example
settle
scim s1 inactive
scim s2 active Zoe Lind zoe.lind@a.example twin=s1
wait 4d
> account zoe.weber@a.example: Zoe Weber; of s1
> review of s1, doubtful_record: delete zoe.weber@a.example
>   This id ends, and person s2 seems to be the same. If so, keep the account and its roles: approve their handover, or run 'helixprov link s2 zoe.weber@a.example'.
> review of s2, handover: take zoe.weber@a.example over from person s1 and change its email from "zoe.weber@a.example" to "zoe.lind@a.example", last_name from "Weber" to "Lind"
>   Person s1 has their first name and their externalId, so they may be one person. The login stays zoe.weber@a.example, so check their single sign-on.
approve s2
wait 4d
> account zoe.weber@a.example: Zoe Lind, zoe.lind@a.example; of s2

== The old user's account goes when that handover is rejected
scim s1 active Zoe Weber zoe.weber@a.example
settle
scim s1 inactive
scim s2 active Zoe Lind zoe.lind@a.example twin=s1
wait 4d
reject s2
wait 2d
> account zoe.lind@a.example: Zoe Lind; of s2

== A scheduled leave goes along
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-04
settle
scim s1 active Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-05 00:00:00Z
> review of s1, handover: take zoe@a.example over from person 1, and let their departure delete it at 2027-03-05 00:00 UTC
>   Person 1 has their name and their address, so they may be one person.
approve
> account zoe@a.example: Zoe Weber; of s1
> due for s1: offboard at 2027-03-05 00:00:00Z
scim s1 active Zoe Weber zoe.w@a.example
wait 4d
> no account

== A leave that is entered after the review opened is shown before it goes along
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Weber zoe@a.example
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-04
approve
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-05 00:00:00Z
> review of s1, handover: take zoe@a.example over from person 1, and let their departure delete it at 2027-03-05 00:00 UTC
>   Person 1 has their name and their address, so they may be one person.

== A leave does not wait for the handover, and the newcomer then gets no account unasked
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-02
settle
scim s1 active Zoe Weber zoe@a.example
wait 4d
> review of s1, handover: take them for person 1, who has left; they get no account
>   Person 1 has left, and has their name and their address.

== Someone who was dismissed, and is active at the provider, is a review
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
dismiss 1
settle
scim s1 active Zoe Weber zoe@a.example
> review of s1, handover: take them for person 1, who has left; they get no account
>   Person 1 was dismissed, and has their name and their address.
approve
wait 2d
> no account

== So is someone dismissed who comes back under a new id of the same source
onboard 1 Zoe Weber zoe@a.example
dismiss 1
settle
onboard 2 Zoe Weber zoe@a.example
onboard 3 Ben Kato ben@a.example
> account ben@a.example: Ben Kato; of 3
> review of 2, handover: take them for person 1, who has left; they get no account
>   Person 1 was dismissed, and has their name and their address.
reject
> account ben@a.example: Ben Kato; of 3
> account zoe@a.example: Zoe Weber; of 2

== A dismissal goes along, where protection has kept the account
set ProtectedLogins root
account root Zoe Weber zoe@a.example
onboard 1 Zoe Weber zoe@a.example
dismiss 1
settle
scim s1 active Zoe Weber zoe@a.example
> account root: Zoe Weber, zoe@a.example; of 1
> review of s1, handover: take root over from person 1 and delete it
>   Person 1 has their name and their address, so they may be one person. The login stays root, so check their single sign-on.
> dead letter of 1: protected
approve
> account root: Zoe Weber, zoe@a.example; of s1
> dead letter of 1: protected
> dead letter of s1: protected

== A transfer to another source keeps the account, and the old end stays behind
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-02
onboard N7 Zoe Weber zoe@a.example on=2027-03-05
wait 2d
> account zoe@a.example: Zoe Weber; of 1
> review of 1, doubtful_record: delete zoe@a.example
>   This id ends, and person N7 seems to be the same. If so, keep the account and its roles: approve their handover, or run 'helixprov link N7 zoe@a.example'.
> due for N7: onboard at 2027-03-05 00:00:00Z
wait 2d
approve N7
wait 4d
> account zoe@a.example: Zoe Weber; of N7

== The old company's file has her as a leaver, and the new one's account is not touched
account zoe@a.example Zoe Weber zoe@a.example
onboard N7 Zoe Weber zoe@a.example on=2026-02-01
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2026-01-31
> account zoe@a.example: Zoe Weber; of N7

== Two ids of one source stay two people
onboard 1 Zoe Weber zoe@a.example
settle
onboard 2 Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> dead letter of 2: conflict

== Ids lose their leading zeros, and the operator goes on with the new ones
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
  002,Ben,Kato,ben@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Weber,zoe.weber@b.example,IT,2020-01-06,
  2,Ben,Kato,ben@a.example,IT,2020-01-06,2027-02-26
> account ben@a.example: Ben Kato; of 002
> account zoe@a.example: Zoe Weber; of 001
> review of 1, handover: take zoe@a.example over from person 001 and change its email from "zoe@a.example" to "zoe.weber@b.example"
>   These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text.
> review of 2, handover: take ben@a.example over from person 002 and delete it
>   These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text.
approve
> account zoe@a.example: Zoe Weber, zoe.weber@b.example; of 1
# The next export has its zeros again.
roster
  001,Zoe,Weber,zoe.weber@b.example,IT,2020-01-06,2027-02-26
> no account

== Ids gain leading zeros, the operator rejects that, and a leave under one asks again
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
reject
> account zoe@a.example: Zoe Weber; of 1
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
> account zoe@a.example: Zoe Weber; of 1
> review of 001, handover: take zoe@a.example over from person 1 and delete it
>   These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text.

== A leave under a padded id finds an account that was made after its date
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-01-15
> account zoe@a.example: Zoe Weber; of 1
> review of 001, handover: take zoe@a.example over from person 1 and delete it
>   These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text.

== Ids with and without zeros can be two people
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Kato,zoe.kato@a.example,IT,2020-01-06,
> account zoe.kato@a.example: Zoe Kato; of 1
> account zoe@a.example: Zoe Weber; of 001

== Two sources give one joiner before Helix lists the account
helix lags
roster
  1..1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Weber zoe@a.example user=zweber
> 1 × account zoe@a.example: Zoe Weber; of #
> review of s1, handover: take zoe@a.example over from person 1
>   Person 1 has their name and their address, so they may be one person. The login stays zoe@a.example, so check their single sign-on.

== HR's termination is not passed over while the provider still has them active
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
scim s1 active Zoe Weber zoe@a.example
approve
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
> account zoe@a.example: Zoe Weber; of s1
> review of 1, doubtful_record: take note; nothing changes until their record does
>   HR says that they leave, but their account is now that of s1, who is active at the identity provider. When they go, deactivate them there, or run 'helixprov dismiss s1'.
scim s1 inactive
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
wait 4d
> no account

== A leave under a rejected id is a finding until a file has the right id
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
  002,Ben,Kato,ben@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2020-01-06,2027-02-26
reject
> account ben@a.example: Ben Kato; of 002
> account zoe@a.example: Zoe Weber; of 001
> finding on 1: an operator rejected the removal
> finding on 2: an operator rejected the removal
# Ben's termination was a mistake too.
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
  002,Ben,Kato,ben@a.example,IT,2020-01-06,
wait 2d
> account ben@a.example: Ben Kato; of 002
leavers
> leavers: 001

== A rejected id that had joined stays rejected when its leave is withdrawn, and gets no account
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
reject
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
reject
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-02-26
wait 2d
> no account

== A leave that is still ahead under a rejected id asks on its day
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,2027-03-03
reject
wait 4d
> account zoe@a.example: Zoe Weber; of 001
> review of 1, handover: take zoe@a.example over from person 001 and delete it
>   These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text.

== A rejected id can go to someone else
roster
  001,Zoe,Weber,zoe@a.example,IT,2020-01-06,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2020-01-06,
reject
roster
  1,Ben,Kato,ben@a.example,IT,2020-01-06,
> account ben@a.example: Ben Kato; of 1
> account zoe@a.example: Zoe Weber; of 001

== Restoring either id of a dismissed person undoes both, and a handover follows
onboard 1 Zoe Weber zoe@a.example
dismiss 1
settle
scim s1 active Zoe Weber zoe@a.example user=zweber
approve
leavers
> leavers: 1
restore s1
wait 2h
> account zoe@a.example: Zoe Weber; of 1, made again
> review of s1, handover: take zoe@a.example over from person 1
>   Person 1 has their name, and was restored with them, so they may be one person. The login stays zoe@a.example, so check their single sign-on.
approve
> account zoe@a.example: Zoe Weber; of s1, made again
leavers
> leavers: none

== So it does for a second id of the same source
onboard 1 Zoe Weber zoe@a.example
dismiss 1
settle
onboard 2 Zoe Weber zoe@a.example
approve
restore 1
wait 2h
> account zoe@a.example: Zoe Weber; of 1, made again
> review of 2, handover: take zoe@a.example over from person 1
>   Person 1 has their name, and was restored with them, so they may be one person.

== Restored in a pause, the newer id makes no account of its own
onboard 1 Zoe Weber zoe@a.example
dismiss 1
settle
scim s1 active Zoe Weber zoe@a.example user=zweber
approve
pause
restore 1
resume
wait 2h
> account zoe@a.example: Zoe Weber; of 1, made again
> review of s1, handover: take zoe@a.example over from person 1
>   Person 1 has their name, and was restored with them, so they may be one person. The login stays zoe@a.example, so check their single sign-on.
